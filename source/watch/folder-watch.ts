import { closeSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { ifReadable } from '../support/errors.js';
import { log } from '../support/log.js';
import { isFolder, isWithin, pathBelow, realPath } from '../support/paths.js';
import { untilSettled } from '../support/slices.js';
import type { Change, WatchListener } from './change.js';
import { GitIgnore } from './filter/git-ignore.js';
import { isOwnOutput } from './filter/noise.js';
import { PathFilter } from './filter/path-filter.js';
import { pathsBetween } from './filter/tracked-files.js';
import { FollowedLinks, type LinkHost } from './followed-links.js';
import { Installs } from './installs/installs.js';
import { SharedSource, type SourceListener } from './shared-source.js';
import type { Depth, Enters } from './sources/source.js';
import { type EntryWatch, watchEntry } from './watch-entry.js';

export interface FolderRequest {
  /** A real path. */
  readonly path: string;
  readonly identity: string;
  readonly root: RootSpec;
  readonly spec: WatchSpec;
  /** The watched folders through whose links this one was reached. */
  readonly enclosing: readonly string[];
  /** Starts a watch on a link in this folder. */
  readonly watchLink: LinkHost['watch'];
}

/** One folder as one job sees it: a shared source behind the job's own filter, which follows git's rules. */
export class FolderWatch {
  readonly path: string;
  readonly identity: string;
  readonly ready: Promise<void>;
  readonly #root: RootSpec;
  /** A file in this folder may be a root too, and is then named outright whichever watch tells of it. */
  readonly #otherRoots: ReadonlySet<string>;
  readonly #pollMs: number | undefined;
  readonly #listener: WatchListener;
  readonly #ignore: GitIgnore | undefined;
  readonly #filter: PathFilter;
  readonly #links: FollowedLinks | undefined;
  readonly #installs: Installs | undefined;
  readonly #ruleFiles = new Map<string, EntryWatch>();
  /** While the folder is held open, no successor can get its number. */
  readonly #descriptor: number | undefined;
  readonly #sourceListener: SourceListener;
  #source: SharedSource | undefined;
  #updating: Promise<void>;
  #isOpen = false;
  #isUpdateDue = false;
  #isClosed = false;

  constructor({ path, identity, root, spec, enclosing, watchLink }: FolderRequest, listener: WatchListener) {
    this.path = path;
    this.identity = identity;
    this.#root = root;
    this.#otherRoots = new Set(spec.roots.map((other) => realPath(other.path)).filter((other) => !isFolder(other)));
    this.#pollMs = spec.pollMs;
    this.#listener = listener;
    this.#descriptor = ifReadable(() => openSync(path, 'r'));
    this.#ignore = root.kind === 'project' ? new GitIgnore(path, () => this.#updateRules()) : undefined;
    this.#filter = new PathFilter(path, root, spec, this.#ignore);
    this.#links = root.kind === 'project' ? this.#createLinks(enclosing, watchLink) : undefined;
    this.#installs = root.kind === 'project' ? new Installs(spec.pollMs, (found) => this.#report(found)) : undefined;
    this.#sourceListener = {
      enters: (folder, list) => this.#visit(folder, list),
      onChanges: (changes) => this.#receive(changes),
      onNotice: () => listener.onNotice(),
    };
    this.#updating = this.#open();
    this.ready = untilSettled(() => this.#updating);
  }

  get notices(): string[] {
    const refusal = this.#ignore?.tracked.refusal;
    const gitNotice = refusal && `${refusal}: tracked files that match .gitignore are not watched`;
    return [this.#source?.notice, gitNotice, this.#links?.notices].flatMap((notice) => notice ?? []);
  }

  counts({ path, isFolder, isFleeting, isInstall }: Change): boolean {
    if (isInstall) return this.#installs?.has(path) === true;
    if (isFleeting && isFolder) return this.enters(path);
    if (path === this.path || !isWithin(this.path, path)) return false;
    return this.#filter.counts(path, isFolder) || this.#links?.has(path) === true;
  }

  /** Whether changes inside this folder are looked for. */
  enters(folder: string): boolean {
    if (folder === this.path) return true;
    if (this.#root.kind === 'folder' || !isWithin(this.path, folder)) return false;
    return pathsBetween(this.path, folder).every((step) => this.#filter.enters(step));
  }

  ignores(folder: string): boolean {
    return isWithin(this.path, folder) && this.#filter.ignores(folder);
  }

  async catchUp(depth: Depth): Promise<void> {
    if (depth !== 'events') for (const watch of this.#ruleFiles.values()) watch.check();
    await untilSettled(
      () => this.#updating,
      () => Promise.all([this.#source?.catchUp(depth), this.#links?.catchUp(depth)]),
    );
    if (depth !== 'events') this.#installs?.check();
  }

  *files(): Iterable<string> {
    for (const path of this.#source?.paths() ?? []) if (this.#filter.counts(path, false)) yield path;
  }

  close(): void {
    if (!this.#isClosed && this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#isClosed = true;
    this.#source?.leave(this.#sourceListener);
    this.#links?.close();
    this.#installs?.close();
    for (const watch of this.#ruleFiles.values()) watch.close();
  }

  #createLinks(enclosing: readonly string[], watch: LinkHost['watch']): FollowedLinks {
    return new FollowedLinks({
      enclosing: [this.path, ...enclosing],
      watch,
      follows: (link) => this.#filter.follows(link),
      covers: (path) =>
        isFolder(path)
          ? this.enters(path) && !this.#filter.isByPath
          : this.enters(dirname(path)) && this.#filter.counts(path, false),
      // A link to another folder changes every file below it, whatever its own name is.
      onChanges: (changes, isTarget) => this.#report(isTarget ? changes : this.#counted(changes)),
      onNotice: () => this.#listener.onNotice(),
    });
  }

  async #open(): Promise<void> {
    await this.#reloadRules();
    if (this.#isClosed) return;
    const request = { folder: this.path, identity: this.identity, recursive: this.#root.kind !== 'folder' };
    this.#source = SharedSource.join({ ...request, pollMs: this.#pollMs }, this.#sourceListener);
    await this.#source.scan();
    this.#isOpen = true;
    await this.#updateLinks();
  }

  #visit(folder: string, list: Parameters<Enters>[1]): boolean {
    if (this.#filter.enters(folder, list)) return true;
    const installs = this.#installs;
    if (installs && !installs.has(folder) && this.#filter.countsInstall(folder)) {
      installs.consider(folder, this.#isOpen, this.#filter.isMarkedCache(folder));
    }
    return false;
  }

  #receive(all: readonly Change[]): void {
    const changes = all.filter(({ isFleeting }) => !isFleeting);
    if (changes.some(({ path }) => this.#installs?.has(path))) this.#installs?.checkSoon();
    if (this.#filter.learn(changes)) void this.#source?.scan();
    const ruleChanges = changes.filter((change) => this.#ignore?.dependsOn(change));
    if (ruleChanges.length > 0) this.#updateRules();
    const links = changes.filter(({ path, isLink }) => isLink === true || this.#links?.has(path));
    if (this.#links && links.length > 0) this.#updating = this.#updating.then(() => this.#updateLinks());
    this.#report(this.#counted(all));
  }

  #counted(changes: readonly Change[]): Change[] {
    return changes.filter((change) => {
      const { path, kind } = change;
      if (isOwnOutput(path)) return false;
      if (change.isFleeting && change.isFolder) return this.enters(path);
      const reason = this.#filter.whyLeftOut(path, change.isFolder);
      if (reason === undefined || this.#isLinkToFolder(change)) return true;
      log?.(`change: ${path} ${kind}: ignored, since ${reason}`);
      return false;
    });
  }

  /** It brings or takes the files behind it, so `--exts` and `--include` do not apply to its own name. */
  #isLinkToFolder({ path, kind, isLink }: Change): boolean {
    if (!this.#links) return false;
    if (kind === 'deleted') return this.#links.has(path);
    return isLink === true && isFolder(path) && this.#filter.follows(path);
  }

  #report(changes: readonly Change[]): void {
    if (changes.length === 0 || this.#isClosed) return;
    this.#listener.onChanges(
      // Spreading would give each object a shape of its own in V8, and every job reads all of these.
      changes.map(({ path, kind, isFolder, isLink, isFleeting, isInstall, at }) => ({
        path,
        kind,
        isFolder,
        isLink,
        isFleeting,
        isInstall,
        at,
        relativePath: pathBelow(this.path, path),
        isInProject: this.#root.kind === 'project' && !this.#filter.isNamed(path),
        isNamed: this.#filter.isNamed(path) || this.#otherRoots.has(path),
        isPicked: this.#filter.isNarrowed,
      })),
    );
  }

  async #updateLinks(): Promise<void> {
    if (this.#isClosed) return;
    await this.#links?.update(this.#source?.links() ?? []);
    this.#listener.onNotice();
  }

  /** The rules, or the files that git tracks, may have changed. */
  #updateRules(): void {
    if (this.#isUpdateDue) return;
    this.#isUpdateDue = true;
    this.#updating = this.#updating.then(async () => {
      this.#isUpdateDue = false;
      const newlyTracked = await this.#reloadRules();
      if (this.#isClosed) return;
      if (newlyTracked) {
        await this.#source?.scan();
        // Their events came while they were still taken to be ignored.
        const at = performance.now();
        this.#receive(newlyTracked.map((path) => ({ path, kind: 'modified', isFolder: false, at })));
        await this.#updateLinks();
      }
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
    if (this.#isClosed) return;
    for (const file of this.#ignore?.outsideFiles ?? []) {
      if (this.#ruleFiles.has(file)) continue;
      const watch = watchEntry(file, this.#pollMs, () => this.#updateRules());
      this.#ruleFiles.set(file, watch);
    }
  }
}
