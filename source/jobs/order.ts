import { nodeOf, withNeeds } from '../options/job-graph.js';
import type { Relation } from '../run/loop-guard/evidence.js';
import { healthForLaterJobs, worstOf } from '../run/schedule/health.js';
import { perKey } from '../support/lazy.js';
import { RunRecord } from './run-record.js';

/** Carries each job's health to the jobs that come after it. What they make of it is up to their reducers. */
export class Order {
  readonly #records: readonly RunRecord[];
  /** All that a job comes after, however indirectly. */
  readonly #earlier = new Map<RunRecord, RunRecord[]>();

  constructor(records: readonly RunRecord[]) {
    this.#records = records;
    for (const record of records) {
      const earlier = this.withNeeds([record.spec.name]).filter((other) => other !== record);
      this.#earlier.set(record, earlier);
    }
    for (const record of records) {
      const others = records.filter((other) => other !== record);
      const hasLaterJobs = others.some((other) => this.relationOf(other, record) === 'later');
      if (hasLaterJobs !== (record.job.state.hasLaterJobs ?? false))
        record.job.dispatch({ type: 'downstream', hasLaterJobs });
      record.job.changes.neighbours = others.map((other) => ({
        changes: other.job.changes,
        relation: this.relationOf(other, record),
      }));
    }
  }

  withNeeds(names: readonly string[]): RunRecord[] {
    const specs = withNeeds(
      this.#records.map(({ spec }) => nodeOf(spec)),
      names,
    );
    return this.#records.filter(({ spec }) => specs.some(({ name }) => name === spec.name));
  }

  /** Where `other` stands, as seen from `record`. */
  relationOf(other: RunRecord, record: RunRecord): Relation {
    if (this.#earlier.get(record)?.includes(other)) return 'earlier';
    return this.#earlier.get(other)?.includes(record) ? 'later' : 'beside';
  }

  /** Call it whenever a job's health may have changed. */
  propagate(changed: RunRecord): void {
    for (const { spec, job } of this.#records) {
      const { after } = spec.schedule;
      if (!after?.includes(changed.spec.name)) continue;
      const earlier = this.#records.filter((other) => after.includes(other.spec.name));
      const health = worstOf(earlier.map((other) => healthForLaterJobs(other.spec.schedule, other.job.state)));
      if (health !== job.state.upstream) job.dispatch({ type: 'upstream', health });
    }
  }

  /** As in `waiting for build` or `build failed`: the first cause, not the jobs in between. */
  describeObstacle(record: RunRecord): string | undefined {
    const { upstream } = record.job.state;
    if (upstream === 'good' || !record.job.hasPendingRun) return undefined;
    const isCause = ({ job }: RunRecord): boolean =>
      job.health === upstream && (job.state.upstream === 'good' || !job.hasPendingRun || job.state.isOff === true);
    const causes = (this.#earlier.get(record) ?? []).filter(isCause);
    if (upstream === 'bad') return causes.map(({ spec, state }) => `${spec.name} ${state}`).join(', ');
    const isGuessed = causes.some(
      ({ job }) => job.kind === 'server' && job.ground === undefined && job.state.phase.name === 'up',
    );
    return `waiting for ${causes.map(({ spec }) => spec.name).join(', ')}${isGuessed ? '; see --server' : ''}`;
  }

  /**
   * Closes these jobs, each only once all that come after it have stopped: a server may need its database to shut
   * down cleanly. A later job that stays has its run interrupted if a server goes from under it.
   */
  close(leaving: readonly RunRecord[]): Promise<unknown> {
    for (const { job } of leaving) job.retire();
    const laterThan = (record: RunRecord): RunRecord[] =>
      this.#records.filter((other) => this.relationOf(other, record) === 'later');
    const stop: (record: RunRecord) => Promise<void> = perKey(async (record: RunRecord) => {
      const isServing = !leaving.includes(record) || record.job.kind === 'server';
      const later = laterThan(record).filter((other) => isServing || leaving.includes(other));
      if (later.length > 0) await Promise.all(later.map(stop));
      await (leaving.includes(record) ? record.job.close() : record.job.interrupt());
    });
    return Promise.all(leaving.map(stop));
  }
}
