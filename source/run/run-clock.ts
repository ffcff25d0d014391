import type { JobSpec } from '../options/job-spec.js';
import { log } from '../support/log.js';
import { relativeTo } from './process/environment.js';
import { describeRun, describeTrigger, type RunResult, type RunStart } from './result.js';
import type { Cause } from './schedule/state.js';

const CAUSES: Record<Cause, string> = {
  start: 'the first run',
  change: 'a change',
  manual: 'by hand',
  interval: 'the interval',
  resume: 'after a suspend',
  order: 'an earlier job has passed',
  outage: 'an earlier job is back',
  verdict: 'a verdict is needed, and its cycles do not cover every change',
};

/** Times one run or cycle, and says how it began and ended. */
export class RunClock {
  readonly start: RunStart;
  /** The changed paths that it answers. */
  readonly paths: readonly string[];
  readonly #name: string;
  readonly #began = performance.now();

  constructor({ name, command }: JobSpec, cause: Cause, paths: readonly string[], isStartSeen = true) {
    const firstPath = paths[0] === undefined ? undefined : relativeTo(command.cwd)(paths[0]);
    this.start = { cause, firstPath, pathCount: paths.length, startedAt: new Date(), isStartSeen };
    this.paths = paths;
    this.#name = name;
    log?.(`run: ${name} starts (${CAUSES[cause]}${firstPath ? `: ${describeTrigger(this.start) ?? ''}` : ''})`);
  }

  end(ending: Omit<RunResult, keyof RunStart | 'durationMs'>): RunResult {
    const result = { ...this.start, ...ending, durationMs: performance.now() - this.#began };
    log?.(`run: ${this.#name} ends: ${describeRun(result)}`);
    return result;
  }
}
