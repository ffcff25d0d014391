import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { attempt } from '../support/errors.js';
import { canList, fromWorkingFolder, pathBelow, realPath } from '../support/paths.js';
import { type Change, dateChange, identityOf } from './change.js';
import { GitIgnore } from './filter/git-ignore.js';
import { PathFilter } from './filter/path-filter.js';
import { SharedSource, type SourceListener } from './shared-source.js';
import { watchEntry } from './watch-entry.js';

export interface WatchedChange extends Change {
  /** The path as `--exclude` would see it. */
  readonly relativePath: string;
}

export interface WatchListener {
  onChanges(changes: readonly WatchedChange[]): void;
  /** Watching was interrupted, so anything may have changed. */
  onGap(): void;
  onNotice(): void;
}

interface OpenFolder {
  readonly path: string;
  readonly identity: string;
  readonly source: SharedSource;
  readonly filter: PathFilter;
  readonly close: () => void;
}

/** Follows one path that the user named, through its being deleted, replaced or pointed elsewhere. */
export class RootWatch {
  readonly ready: Promise<void>;
  readonly #root: RootSpec;
  readonly #spec: WatchSpec;
  readonly #listener: WatchListener;
  readonly #stopFollowing: () => void;
  #folder: OpenFolder | undefined;
  #state: 'file' | 'folder' | 'missing' | 'unreadable' = 'missing';
  #opening: Promise<void>;
  #isClosed = false;

  constructor(root: RootSpec, spec: WatchSpec, listener: WatchListener) {
    this.#root = root;
    this.#spec = spec;
    this.#listener = listener;
    this.#stopFollowing = watchEntry(root.path, spec.pollMs, () => this.#relocate());
    this.ready = this.#opening = this.#locate().then(() => undefined);
  }

  get notice(): string | undefined {
    if (this.#state === 'file' || this.#state === 'folder') return this.#folder?.source.notice;
    return `${fromWorkingFolder(this.#root.path) || this.#root.path} is ${this.#state}`;
  }

  async catchUp(): Promise<void> {
    await this.#opening;
    await this.#folder?.source.catchUp();
  }

  *files(): Iterable<string> {
    if (this.#state === 'file') yield this.#root.path;
    const folder = this.#folder;
    for (const path of folder?.source.paths() ?? []) if (folder?.filter.counts(path, false)) yield path;
  }

  close(): void {
    this.#isClosed = true;
    this.#stopFollowing();
    this.#folder?.close();
  }

  #relocate(): void {
    this.#opening = this.#opening.then(async () => {
      const change = await this.#locate();
      if (!change || this.#isClosed) return;
      this.#listener.onChanges([{ ...change, relativePath: basename(change.path) }]);
      this.#listener.onNotice();
    });
  }

  /** Brings the watches in line with what is at the path now, and says what has happened to it. */
  async #locate(): Promise<Change | undefined> {
    const { path } = this.#root;
    const before = this.#state;
    const stats = attempt(() => statSync(path));
    const isFolder = stats?.isDirectory() ?? false;
    const [folder, identity] = stats && isFolder && canList(path) ? [realPath(path), identityOf(stats)] : [];
    if (this.#isClosed || (!stats && before === 'missing')) return undefined;
    if (this.#folder && this.#folder.path === folder && this.#folder.identity === identity) return undefined;
    const at = dateChange(stats ?? attempt(() => statSync(dirname(path))));
    this.#folder?.close();
    this.#folder = undefined;
    this.#state = folder !== undefined ? 'folder' : isFolder ? 'unreadable' : stats ? 'file' : 'missing';
    if (folder !== undefined && identity !== undefined) await this.#open(folder, identity);
    return { path, kind: !stats ? 'deleted' : before === 'missing' ? 'created' : 'modified', isFolder, at };
  }

  async #open(path: string, identity: string): Promise<void> {
    const { pollMs } = this.#spec;
    const ignore = this.#root.kind === 'project' ? await GitIgnore.load(path) : undefined;
    if (this.#isClosed) return;
    const filter = new PathFilter(path, this.#spec, ignore);
    const rereadRules = (): void => void ignore?.reload().then(() => source.scan());
    const listener: SourceListener = {
      enters: (folder) => filter.enters(folder),
      onGap: () => {
        this.#relocate();
        this.#listener.onGap();
      },
      onChanges: (changes) => {
        if (changes.some((change) => ignore?.dependsOn(change))) rereadRules();
        const counted = changes.filter((change) => filter.counts(change.path, change.isFolder));
        if (counted.length === 0) return;
        this.#listener.onChanges(counted.map((change) => ({ ...change, relativePath: pathBelow(path, change.path) })));
      },
    };
    const source = SharedSource.join(
      { folder: path, identity, recursive: this.#root.kind !== 'folder', pollMs },
      listener,
    );
    const stops = (ignore?.outsideFiles ?? []).map((file) => watchEntry(file, pollMs, rereadRules));
    const close = (): void => {
      source.leave(listener);
      for (const stop of stops) stop();
    };
    this.#folder = { path, identity, source, filter, close };
    await source.scan();
  }
}
