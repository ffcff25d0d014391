import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { RootSpec, WatchSpec } from '../options/job-spec.js';
import { attempt } from '../support/errors.js';
import { canList, fromWorkingFolder, realPath } from '../support/paths.js';
import { type Change, dateChange, identityOf, inspectNearest } from './change.js';
import { FolderWatch, type WatchListener } from './folder-watch.js';
import type { Depth } from './sources/source.js';
import { type EntryWatch, watchEntry } from './watch-entry.js';

/** Follows one path that the user named, through its being deleted, replaced or pointed elsewhere. */
export class RootWatch {
  readonly ready: Promise<void>;
  readonly #root: RootSpec;
  readonly #spec: WatchSpec;
  readonly #listener: WatchListener;
  readonly #entry: EntryWatch;
  #folder: FolderWatch | undefined;
  #state: 'file' | 'folder' | 'missing' | 'unreadable' = 'missing';
  #opening: Promise<void>;
  #isClosed = false;

  constructor(root: RootSpec, spec: WatchSpec, listener: WatchListener) {
    this.#root = root;
    this.#spec = spec;
    this.#listener = listener;
    this.#entry = watchEntry(root.path, spec.pollMs, () => this.#relocate());
    this.ready = this.#opening = this.#locate().then(() => undefined);
  }

  get notices(): string[] {
    const { path, isOptional } = this.#root;
    if (this.#state === 'file' || this.#state === 'folder') return this.#folder?.notices ?? [];
    return isOptional && this.#state === 'missing' ? [] : [`${fromWorkingFolder(path) || path} is ${this.#state}`];
  }

  counts(change: Change): boolean {
    return change.path === this.#root.path || this.#folder?.counts(change) === true;
  }

  async catchUp(depth: Depth): Promise<void> {
    this.#entry.check();
    for (let awaited; awaited !== this.#opening;) {
      await (awaited = this.#opening);
      await this.#folder?.catchUp(depth);
    }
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
    const at = dateChange(stats ?? inspectNearest(path), isFolder ? 0 : undefined);
    this.#folder?.close();
    this.#folder =
      folder && identity ? new FolderWatch(folder, identity, this.#root, this.#spec, this.#listener) : undefined;
    this.#state = this.#folder ? 'folder' : isFolder ? 'unreadable' : stats ? 'file' : 'missing';
    await this.#folder?.ready;
    return { path, kind: !stats ? 'deleted' : before === 'missing' ? 'created' : 'modified', isFolder, at };
  }
}
