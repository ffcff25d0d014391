import { withNeeds } from '../options/job-graph.js';
import { combineStandings } from '../run/schedule/state.js';
import type { RunRecord } from './run-record.js';

/** Carries each job's standing to the jobs that come after it. What they make of it is up to their reducers. */
export class Order {
  readonly #records: readonly RunRecord[];
  /** All that a job comes after, however indirectly. */
  readonly #earlier = new Map<RunRecord, RunRecord[]>();

  constructor(records: readonly RunRecord[]) {
    this.#records = records;
    for (const record of records)
      this.#earlier.set(
        record,
        this.withNeeds([record.spec.name]).filter((other) => other !== record),
      );
    for (const record of records) {
      record.job.setNeighbours(
        records.flatMap((other) => {
          const relation = this.#isBefore(other, record)
            ? 'earlier'
            : this.#isBefore(record, other)
              ? 'later'
              : 'beside';
          return other === record ? [] : { job: other.job, relation };
        }),
      );
    }
  }

  withNeeds(names: readonly string[]): RunRecord[] {
    const nodes = this.#records.map((record) => ({
      name: record.spec.name,
      after: record.spec.schedule.after,
      record,
    }));
    return withNeeds(nodes, names).map(({ record }) => record);
  }

  /** Call it whenever a job's standing may have changed. */
  propagate(changed: RunRecord): void {
    for (const record of this.#records) {
      const { after } = record.spec.schedule;
      if (!after?.includes(changed.spec.name)) continue;
      const standing = combineStandings(
        this.#records.filter(({ spec }) => after.includes(spec.name)).map(({ job }) => job.standing),
      );
      if (standing !== record.job.upstream) record.job.dispatch({ type: 'upstream', standing });
    }
  }

  /** As in `waiting for build` or `build failed`: the first cause, not the jobs in between. */
  describeObstacle(record: RunRecord): string | undefined {
    const { upstream, isOwed } = record.job;
    if (upstream === 'good' || !isOwed) return undefined;
    const causes = (this.#earlier.get(record) ?? []).filter(
      ({ job }) => job.standing === upstream && (job.upstream === 'good' || !job.isOwed),
    );
    if (upstream === 'pending') return `waiting for ${causes.map(({ spec }) => spec.name).join(', ')}`;
    return causes.map(({ spec, state }) => `${spec.name} ${state}`).join(', ');
  }

  /** For `--once`: a job is done when it has its verdict, and a server when all that come after it are done too. */
  isDone(record: RunRecord): boolean {
    if (record.job.standing === 'pending' || record.job.status.phase === 'stopping') return false;
    return (
      record.state !== 'up' ||
      this.#records.every(
        (other) => !this.#isBefore(record, other) || (other.job.standing !== 'pending' && !other.isRunning),
      )
    );
  }

  #isBefore(one: RunRecord, other: RunRecord): boolean {
    return this.#earlier.get(other)?.includes(one) ?? false;
  }
}
