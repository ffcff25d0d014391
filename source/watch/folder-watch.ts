import { closeSync, openSync } from 'node:fs';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { attempt } from '../support/errors.js';
import { isWithin, pathBelow } from '../support/paths.js';
import type { Change } from './change.js';
import { GitIgnore } from './filter/git-ignore.js';
import { isRedirectedOutput } from './filter/noise.js';
import { PathFilter } from './filter/path-filter.js';
import { SharedSource, type SourceListener } from './shared-source.js';
import type { Depth } from './sources/source.js';
import { type EntryWatch, watchEntry } from './watch-entry.js';

export interface WatchedChange extends Change {
  /** The path as `--exclude` would see it. */
  readonly relativePath: string;
  /** It lies in a `-w` tree, and was not named outright. */
  readonly isInProject?: boolean;
}

export interface WatchListener {
  onChanges(changes: readonly WatchedChange[]): void;
  onNotice(): void;
}

/** One folder as one job sees it: a shared source behind the job's own filter, which follows git's rules. */
export class FolderWatch {
  readonly path: string;
  readonly identity: string;
  readonly ready: Promise<void>;
  readonly #root: RootSpec;
  readonly #pollMs: number | undefined;
  readonly #listener: WatchListener;
  readonly #ignore: GitIgnore | undefined;
  readonly #filter: PathFilter;
  readonly #ruleFiles = new Map<string, EntryWatch>();
  /** While the folder is held open, no successor can get its number. */
  readonly #descriptor: number | undefined;
  readonly #sourceListener: SourceListener;
  #source: SharedSource | undefined;
  #updating: Promise<void>;
  #isUpdateDue = false;
  #isClosed = false;

  constructor(path: string, identity: string, root: RootSpec, spec: WatchSpec, listener: WatchListener) {
    [this.path, this.identity, this.#root, this.#pollMs, this.#listener] = [
      path,
      identity,
      root,
      spec.pollMs,
      listener,
    ];
    this.#descriptor = attempt(() => openSync(path, 'r'));
    this.#ignore = root.kind === 'project' ? new GitIgnore(path, () => this.#update()) : undefined;
    this.#filter = new PathFilter(path, root, spec, this.#ignore);
    this.#sourceListener = {
      enters: (folder, list) => this.#filter.enters(folder, list),
      onChanges: (changes) => this.#receive(changes),
      onNotice: () => listener.onNotice(),
    };
    this.#updating = this.#open();
    this.ready = this.#settled();
  }

  get notices(): string[] {
    const refusal = this.#ignore?.tracked.refusal;
    return [this.#source?.notice, refusal && `${refusal}: tracked files that match .gitignore are not watched`].flatMap(
      (notice) => notice ?? [],
    );
  }

  counts({ path, isFolder }: Change): boolean {
    return path !== this.path && isWithin(this.path, path) && this.#filter.counts(path, isFolder);
  }

  async catchUp(depth: Depth): Promise<void> {
    if (depth !== 'events') for (const watch of this.#ruleFiles.values()) watch.check();
    for (let awaited; awaited !== this.#updating;) {
      await (awaited = this.#updating);
      await this.#source?.catchUp(depth);
    }
  }

  *files(): Iterable<string> {
    for (const path of this.#source?.paths() ?? []) if (this.#filter.counts(path, false)) yield path;
  }

  close(): void {
    if (!this.#isClosed && this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#isClosed = true;
    this.#source?.leave(this.#sourceListener);
    for (const watch of this.#ruleFiles.values()) watch.close();
  }

  async #open(): Promise<void> {
    await this.#reloadRules();
    if (this.#isClosed) return;
    const request = { folder: this.path, identity: this.identity, recursive: this.#root.kind !== 'folder' };
    this.#source = SharedSource.join({ ...request, pollMs: this.#pollMs }, this.#sourceListener);
    await this.#source.scan();
  }

  async #settled(): Promise<void> {
    for (let awaited; awaited !== this.#updating;) await (awaited = this.#updating);
  }

  #receive(changes: readonly Change[]): void {
    if (this.#filter.learn(changes)) void this.#source?.scan();
    if (changes.filter((change) => this.#ignore?.dependsOn(change)).length > 0) this.#update();
    const counted = changes
      .filter((change) => this.#filter.counts(change.path, change.isFolder) && !isRedirectedOutput(change.path))
      .map((change) => ({
        ...change,
        relativePath: pathBelow(this.path, change.path),
        isInProject: this.#root.kind === 'project' && !this.#filter.isNamed(change.path),
      }));
    if (counted.length > 0) this.#listener.onChanges(counted);
  }

  /** The rules, or the files that git tracks, may have changed. */
  #update(): void {
    if (this.#isUpdateDue) return;
    this.#isUpdateDue = true;
    this.#updating = this.#updating.then(async () => {
      this.#isUpdateDue = false;
      const newlyTracked = await this.#reloadRules();
      if (this.#isClosed) return;
      if (newlyTracked) await this.#source?.scan();
      // Their events came while they were still taken to be ignored.
      const at = performance.now();
      this.#receive((newlyTracked ?? []).map((path) => ({ path, kind: 'modified', isFolder: false, at })));
      this.#listener.onNotice();
    });
  }

  /** The watches come first as well as last, so that nothing changes unseen while git is being asked. */
  async #reloadRules(): Promise<string[] | undefined> {
    this.#watchRuleFiles();
    const newlyTracked = await this.#ignore?.reload();
    this.#watchRuleFiles();
    return newlyTracked;
  }

  #watchRuleFiles(): void {
    for (const file of this.#isClosed ? [] : (this.#ignore?.outsideFiles ?? [])) {
      if (!this.#ruleFiles.has(file))
        this.#ruleFiles.set(
          file,
          watchEntry(file, this.#pollMs, () => this.#update()),
        );
    }
  }
}
