import { basename, extname } from 'node:path';
import { inSlices } from '../support/slices.js';
import type { WatchedChange } from '../watch/root-watch.js';
import { Fingerprints } from './fingerprints.js';
import { LoopGuard } from './loop-guard.js';

/** Changes that were held back since the last run started. */
export interface Held {
  readonly path: string;
  /** For `--exclude`. */
  readonly glob: string;
}

const REWRITE_MS = 50;
const READING_BUDGET_MS = 20;
/** Under --restart a run may never end, and saving an unchanged file is how people ask for a restart. */
const FORMATTING_UNDER_RESTART_MS = 3000;

/** Stands between the watcher and the reducer, and lets through the changes that the command did not make itself. */
export class ChangeGate {
  readonly guard = new LoopGuard();
  held: Held | undefined;
  readonly #fingerprints = new Fingerprints();
  readonly #restarts: boolean;
  readonly #onJudged: (admitted: readonly WatchedChange[]) => void;
  readonly #signal: AbortSignal;
  #hasRun = false;
  #heldPaths: string[] = [];
  #lastNewName: string | undefined;

  constructor(restarts: boolean, signal: AbortSignal, onJudged: (admitted: readonly WatchedChange[]) => void) {
    this.#restarts = restarts;
    this.#signal = signal;
    this.#onJudged = onJudged;
  }

  /** Small trees are read before this returns, and the rest in the background. */
  learn(files: Iterable<string>): void {
    void inSlices(
      this.#fingerprints.readAhead(files, () => this.#hasRun),
      this.#signal,
    );
  }

  /** Returns the paths that had been held back, which this run now answers. */
  runStarted(now: number, byChange: boolean): string[] {
    this.#hasRun = true;
    this.held = undefined;
    this.guard.runStarted(now, { byChange, isOpenEnded: this.#restarts });
    return this.#heldPaths.splice(0);
  }

  judge(changes: readonly WatchedChange[], isSecondLook = false): void {
    const deadline = performance.now() + READING_BUDGET_MS;
    const admitted: WatchedChange[] = [];
    const undecided: WatchedChange[] = [];
    for (const change of changes) {
      const timeIntoRun = this.guard.timeIntoRun(change.at);
      const isAffordable = timeIntoRun !== undefined || performance.now() < deadline;
      const comparison = isAffordable ? this.#fingerprints.update(change.path) : undefined;
      if (comparison === 'emptied' && timeIntoRun !== undefined && !isSecondLook) {
        undecided.push(change);
        continue;
      }
      if (comparison === undefined || comparison === 'emptied') this.#fingerprints.forget(change.path);
      const isUnchanged = comparison === 'same' || (comparison === 'touched' && !this.#restarts);
      const window = this.#restarts ? FORMATTING_UNDER_RESTART_MS : Infinity;
      if (isUnchanged && timeIntoRun !== undefined && timeIntoRun < window) continue;
      if (this.guard.admits(change)) admitted.push(change);
      else this.#hold(change);
    }
    const created = admitted.find((change) => change.kind === 'created');
    this.#lastNewName = created?.relativePath ?? this.#lastNewName;
    if (undecided.length > 0) setTimeout(() => this.#signal.aborted || this.judge(undecided, true), REWRITE_MS);
    this.#onJudged(admitted);
  }

  #hold({ path, relativePath, kind }: WatchedChange): void {
    if (this.#heldPaths.length < 1000 && !this.#heldPaths.includes(path)) this.#heldPaths.push(path);
    const sibling = this.held?.glob ?? (kind === 'created' ? this.#lastNewName : undefined) ?? relativePath;
    this.held = { path: this.held?.path ?? relativePath, glob: coveringGlob(sibling, relativePath) };
  }
}

/** A glob for `path` that also covers `other`, if the two have a folder, a beginning or an extension in common. */
export function coveringGlob(other: string, path: string): string {
  if (other === path) return path;
  let shared = 0;
  while (shared < path.length && path[shared] === other[shared]) shared++;
  const prefix = path.slice(0, shared).replace(/\d+$/, '');
  if (path.startsWith(`${other}/`)) return other;
  if (prefix.includes('/')) return prefix.slice(0, prefix.lastIndexOf('/'));
  const [name = path] = path.split('/');
  const extension = name === basename(path) && other.endsWith(extname(name)) ? extname(name) : '';
  const glob = `${prefix.length + extension.length <= name.length ? prefix : ''}*${extension}`;
  return glob === '*' ? name.replace(/\d+/g, '[0-9]*') : glob;
}
