import type { JobSpec } from '../options/job-spec.js';
import { log } from '../support/log.js';
import { isFolder } from '../support/paths.js';
import { isCompiledCode } from './loop-guard/compiled-code.js';
import { relativeTo } from './process/environment.js';
import { describePaths, describeRun, type RunResult, type RunStart } from './result.js';
import type { Cause } from './schedule/state.js';

const CAUSES: Record<Cause, string> = {
  start: 'the first run',
  change: 'a change',
  manual: 'by hand',
  interval: 'the interval',
  resume: 'after a suspend',
  order: 'an earlier job has passed',
  outage: 'an earlier job is back',
  verdict: 'a result is needed for the whole command and the files as they are',
  missed: 'it has not reloaded for a save',
};

/** As in `/shop/.git/index` or `/srv/shop.git/HEAD`. */
const IN_GIT_FOLDER = /\.git(?:\/|$)/;
/** `/shop/.git/refs/heads/main`, or the same under `logs/`. */
const BRANCH = /\/refs\/(?:heads|remotes|tags)\/(.+)/;

/** Why a run begins, and with what. */
export interface Occasion extends Pick<RunStart, 'cause' | 'addedArguments'> {
  /** The changed paths that it answers. */
  readonly paths: readonly string[];
}

interface Options {
  readonly isStartSeen?: boolean;
  /** What the command has written is named as the cause only if nothing else has changed. */
  readonly isOwn?: (path: string) => boolean;
}

/** Times one run or cycle, and says how it began and ended. */
export class RunClock {
  readonly start: RunStart;
  /** The changed paths that it answers. */
  readonly paths: readonly string[];
  readonly #name: string;
  readonly #began = performance.now();

  constructor(
    { title: name, command }: JobSpec,
    { cause, paths: given, addedArguments }: Occasion,
    { isStartSeen = true, isOwn }: Options,
  ) {
    const saves = given.length > 1 && isOwn ? given.filter((path) => !isOwn(path)) : given;
    const paths = saves.length > 0 ? saves : given;
    const count = (chosen: readonly string[]): Pick<RunStart, 'firstPath' | 'pathCount'> => ({
      firstPath: chosen[0] && relativeTo(command.cwd)(chosen[0]),
      pathCount: chosen.length,
    });
    const summary = describePaths(count(paths.filter((path) => !IN_GIT_FOLDER.test(path)))) ?? describeGit(paths);
    const isRecheck = paths.length > 0 && paths.every((path) => isCompiledCode(path) || isFolder(path));
    this.start = { cause, addedArguments, ...count(paths), summary, isRecheck, startedAt: new Date(), isStartSeen };
    this.paths = given;
    this.#name = name;
    log?.(`run: ${name} starts (${CAUSES[cause]}${paths.length > 0 ? `: ${describePaths(this.start) ?? ''}` : ''})`);
  }

  end(ending: Omit<RunResult, keyof RunStart | 'durationMs'>): RunResult {
    const result = { ...this.start, ...ending, durationMs: performance.now() - this.#began };
    log?.(`run: ${this.#name} ends: ${describeRun(result)}`);
    return result;
  }
}

function describeGit(paths: readonly string[]): string | undefined {
  if (paths.length === 0) return undefined;
  const branches = new Set(paths.flatMap((path) => BRANCH.exec(path)?.[1] ?? []));
  return branches.size === 1 ? `git: ${[...branches].join('')}` : 'git';
}
