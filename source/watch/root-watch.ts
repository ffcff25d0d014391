import type { Stats } from 'node:fs';
import { basename } from 'node:path';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { canList, fromWorkingFolder, realPath } from '../support/paths.js';
import { untilSettled } from '../support/slices.js';
import { type Change, dateChange, identityOf, inspectNearest, statOf, type WatchListener } from './change.js';
import { FolderWatch } from './folder-watch.js';
import type { LinkHost } from './followed-links.js';
import type { Depth } from './sources/source.js';
import { type EntryWatch, watchEntry } from './watch-entry.js';

/** How a root was reached, if it is a link inside another watched folder. */
interface LinkRoute {
  readonly enclosing: readonly string[];
  /** Whether the folder that it leads to is to be watched. */
  readonly admits: (folder: string) => boolean;
}

type RootState = 'file' | 'folder' | 'missing' | 'unreadable';

const NAMED_BY_USER: LinkRoute = { enclosing: [], admits: () => true };

/** Follows one path through its being deleted, replaced or pointed elsewhere. */
export class RootWatch {
  readonly ready: Promise<void>;
  readonly #root: RootSpec;
  readonly #spec: WatchSpec;
  readonly #listener: WatchListener;
  readonly #route: LinkRoute;
  readonly #entry: EntryWatch;
  #folder: FolderWatch | undefined;
  #state: RootState = 'missing';
  #opening: Promise<void>;
  #isClosed = false;

  constructor(root: RootSpec, spec: WatchSpec, listener: WatchListener, route = NAMED_BY_USER) {
    this.#root = root;
    this.#spec = spec;
    this.#listener = listener;
    this.#route = route;
    this.#entry = watchEntry(root.path, spec.pollMs, () => this.#relocate());
    this.#opening = this.#locate().then(() => undefined);
    this.ready = this.#opening;
  }

  get notices(): string[] {
    const { path, isOptional } = this.#root;
    if (this.#state === 'file' || this.#state === 'folder') return this.#folder?.notices ?? [];
    return isOptional && this.#state === 'missing' ? [] : [`${fromWorkingFolder(path) || path} is ${this.#state}`];
  }

  counts(change: Change): boolean {
    return change.path === this.#root.path || this.#folder?.counts(change) === true;
  }

  enters(folder: string): boolean {
    return this.#folder?.enters(folder) ?? false;
  }

  ignores(folder: string): boolean {
    return this.#folder?.ignores(folder) ?? false;
  }

  async catchUp(depth: Depth): Promise<void> {
    this.#entry.check();
    await untilSettled(
      () => this.#opening,
      () => this.#folder?.catchUp(depth),
    );
  }

  files(): Iterable<string> {
    return this.#state === 'file' ? [this.#root.path] : (this.#folder?.files() ?? []);
  }

  close(): void {
    this.#isClosed = true;
    this.#entry.close();
    this.#folder?.close();
  }

  #relocate(): void {
    this.#opening = this.#opening.then(async () => {
      const change = await this.#locate();
      if (!change || this.#isClosed) return;
      this.#listener.onChanges([{ ...change, relativePath: basename(change.path), isNamed: true }]);
      this.#listener.onNotice();
    });
  }

  /** Brings the watches in line with what is at the path now, and says what has happened to it. */
  async #locate(): Promise<Change | undefined> {
    const { path } = this.#root;
    const stats = statOf(path);
    const before = this.#state;
    const state = stateOf(path, stats);
    if (this.#isClosed || (state === 'missing' && before === 'missing')) return undefined;
    const folder = stats && state === 'folder' ? { path: realPath(path), identity: identityOf(stats) } : undefined;
    if (folder && this.#folder?.path === folder.path && this.#folder.identity === folder.identity) return undefined;

    const isFolder = stats?.isDirectory() ?? false;
    const at = dateChange(stats ?? inspectNearest(path), isFolder ? 0 : undefined);
    this.#state = state;
    this.#folder?.close();
    this.#folder = folder && this.#route.admits(folder.path) ? this.#watchFolder(folder) : undefined;
    await this.#folder?.ready;
    if (state === 'missing') return { path, kind: 'deleted', isFolder, at };
    return { path, kind: before === 'missing' ? 'created' : 'modified', isFolder, at };
  }

  #watchFolder({ path, identity }: { path: string; identity: string }): FolderWatch {
    const { enclosing } = this.#route;
    // The job's own filter is applied to the paths through the link, by the folder that holds it.
    const unfiltered: WatchSpec = { roots: [], pollMs: this.#spec.pollMs };
    const watchLink: LinkHost['watch'] = (link, admits, listener) => {
      const root: RootSpec = { path: link, kind: 'project', isOptional: true };
      return new RootWatch(root, unfiltered, listener, { enclosing: [path, ...enclosing], admits });
    };
    return new FolderWatch(
      { path, identity, root: this.#root, spec: this.#spec, enclosing, watchLink },
      this.#listener,
    );
  }
}

function stateOf(path: string, stats: Stats | undefined): RootState {
  if (!stats) return 'missing';
  if (!stats.isDirectory()) return 'file';
  return canList(path) ? 'folder' : 'unreadable';
}
