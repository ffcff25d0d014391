import { readdirSync, readlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ifReadable } from '../support/errors.js';
import { log } from '../support/log.js';
import { childPath, isFile, isFolder, isWithin, realPath, shortPath } from '../support/paths.js';
import { quoteWord } from '../support/text.js';
import type { Change, WatchListener } from './change.js';
import { Caches } from './filter/caches.js';
import type { Depth } from './sources/source.js';

/** What the links need from the watch on whatever lies behind one. */
export interface TargetWatch {
  readonly ready: Promise<void>;
  readonly notices: string[];
  catchUp(depth: Depth): Promise<void>;
  close(): void;
}

export interface LinkHost {
  /** The real paths of the watched folder that holds the links, and then of those through which it was reached. */
  readonly enclosing: readonly string[];
  /** Whether the links' folder already reports the changes of this real path. */
  covers(path: string): boolean;
  follows(link: string): boolean;
  watch(link: string, admits: (folder: string) => boolean, listener: WatchListener): TargetWatch;
  /** The paths go through the link. `isTarget` is set when the link has come to lead somewhere else. */
  onChanges(changes: readonly Change[], isTarget: boolean): void;
  onNotice(): void;
}

const MOST_LINKS = 1000;
/** Links that lead to folders with more links can multiply without end. */
const LONGEST_CHAIN = 4;
const MOST_ENTRIES_BEHIND_LINK = 20_000;

/** Watches what the links in one project folder lead to, and reports its changes as if it lay in the folder. */
export class FollowedLinks {
  readonly #host: LinkHost;
  readonly #watches = new Map<string, TargetWatch>();
  /** Why a link is not followed, for those where the user should know. */
  readonly #refusals = new Map<string, string>();

  constructor(host: LinkHost) {
    this.#host = host;
  }

  get notices(): string[] {
    const [refusal] = this.#refusals.values();
    const inner = [...this.#watches.values()].flatMap((watch) => watch.notices);
    return refusal === undefined ? inner : [refusal, ...inner];
  }

  has(link: string): boolean {
    return this.#watches.has(link) || this.#refusals.has(link);
  }

  /** Brings the watches in line with the links that the folder has now. Resolves when the new ones are in place. */
  async update(links: Iterable<string>): Promise<void> {
    const wanted = new Set([...links].filter((link) => this.#host.follows(link) && !this.#leadsInside(link)));
    for (const link of [...this.#watches.keys(), ...this.#refusals.keys()]) if (!wanted.has(link)) this.#drop(link);
    for (const link of wanted) if (!this.#watches.has(link)) this.#follow(link);
    await Promise.all([...this.#watches.values()].map(({ ready }) => ready));
  }

  async catchUp(depth: Depth): Promise<void> {
    await Promise.all([...this.#watches.values()].map((watch) => watch.catchUp(depth)));
  }

  close(): void {
    for (const link of this.#watches.keys()) this.#drop(link);
  }

  #leadsInside(link: string): boolean {
    const target = ifReadable(() => readlinkSync(link));
    if (target === undefined) return true;
    const path = resolve(dirname(link), target);
    return this.#host.covers(join(realPath(dirname(path)), basename(path))) && !isFolder(link);
  }

  #follow(link: string): void {
    if (this.#watches.size >= MOST_LINKS) {
      this.#refuse(link, `only ${MOST_LINKS} links are followed`);
      return;
    }
    const watch = this.#host.watch(link, (folder) => this.#admits(link, folder), {
      onNotice: () => this.#host.onNotice(),
      onChanges: (changes) => {
        const throughLink = changes.map((change) => ({
          ...change,
          path: change.path === link ? link : childPath(link, change.relativePath),
        }));
        this.#host.onChanges(throughLink, changes[0]?.path === link && (changes[0].isFolder || !isFile(link)));
      },
    });
    this.#watches.set(link, watch);
  }

  /** Asked whenever the link comes to lead to another folder. */
  #admits(link: string, folder: string): boolean {
    const { enclosing } = this.#host;
    this.#refusals.delete(link);
    const isCircle = enclosing.some((outer) => isWithin(folder, outer));
    if (isCircle || this.#host.covers(folder)) return false;
    if (enclosing.length > LONGEST_CHAIN) this.#refuse(link, `it lies behind ${LONGEST_CHAIN} other links`);
    else if (isHuge(folder)) this.#refuse(link, `it has over ${MOST_ENTRIES_BEHIND_LINK} files`);
    return !this.#refusals.has(link);
  }

  #refuse(link: string, reason: string): void {
    const name = shortPath(link);
    this.#refusals.set(link, `not following ${name}: ${reason}; -w ${quoteWord(name)} does`);
    log?.(`watch: not following ${link}: ${reason}`);
  }

  #drop(link: string): void {
    this.#watches.get(link)?.close();
    this.#watches.delete(link);
    this.#refusals.delete(link);
  }
}

/** It lists no more than it takes to know. */
function isHuge(root: string): boolean {
  const caches = new Caches(root);
  const folders = [root];
  let count = 0;
  for (const folder of folders) {
    const entries = ifReadable(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    const names = entries.map(({ name }) => name);
    if (folder !== root && caches.isMarked(folder, names)) continue;
    count += entries.length;
    if (count > MOST_ENTRIES_BEHIND_LINK) return true;
    for (const entry of entries) {
      if (entry.isDirectory() && !caches.hasName(entry.name)) folders.push(childPath(folder, entry.name));
    }
  }
  return false;
}
