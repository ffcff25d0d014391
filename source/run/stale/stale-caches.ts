import { dirname } from 'node:path';
import type { JobSpec } from '../../options/job-spec.js';
import { foldersUpFrom, isHomeFolder, isSharedFolder, isWithin, readSmallFile, realPath } from '../../support/paths.js';
import { inSlices } from '../../support/slices.js';
import { DATE_SLACK_MS, statOf } from '../../watch/change.js';
import { readCommandLine } from '../process/command-line.js';
import { platform } from '../process/platform/index.js';
import type { ProcessInfo } from '../process/platform/process-platform.js';
import { foldersNamedIn, isBuildFile } from './build-files.js';
import { backdateProducts, isProduct, type Project, type Site, type Span } from './products.js';
import { removeLookalikeCaches } from './python-cache.js';

/** ninja before 1.12 goes by the time of a product too. */
const GOES_BY_TIMES = /^(?:g?make|ninja|cmake --build|(?:vue-)?tsc(?: .*)? (?:-b|--build))(?: |$)/;
/** The folder of `make -C DIR` or `cmake --build DIR`. */
const BUILD_FOLDER = / (?:-C ?|--directory[= ]|--build )(\S+)/g;
/** A save's event can come after later runs have begun. */
const MOST_RUNS = 10;
const MOST_FOLDERS = 100;

export interface WatchedProject extends Project {
  files(): Iterable<string>;
  /** Resolves once all that has happened so far has been reported. */
  catchUp(): Promise<unknown>;
}

/** Sees to it that no product or cache of an earlier run hides a save from the next. */
export class StaleCaches {
  readonly #cwd: string;
  readonly #cachePrefix: string | undefined;
  readonly #project: WatchedProject;
  #runs: Span[] = [];
  #goesByTimes = false;
  /** The folders in which the build has been seen to work, or which its commands have named. */
  readonly #folders = new Map<string, Site['kind']>();

  constructor({ command }: JobSpec, project: WatchedProject) {
    this.#cwd = realPath(command.cwd);
    this.#cachePrefix = command.env['PYTHONPYCACHEPREFIX'] ?? process.env['PYTHONPYCACHEPREFIX'];
    this.#project = project;
  }

  /** Call it before each run, with the paths that have changed since the last began. Mostly it has nothing to wait for. */
  prepare(changed: readonly string[], steps: readonly string[]): Promise<void> | undefined {
    for (const step of steps) this.#noteStep(step, this.#cwd);
    for (const path of changed) if (path.endsWith('.py')) removeLookalikeCaches(path, this.#cachePrefix);
    const spans = this.#goesByTimes ? this.#spansAfterSaves(changed) : [];
    return spans.length > 0 ? this.#backdate(spans) : undefined;
  }

  noteRun(span: Span): void {
    this.#runs = [...this.#runs.slice(-MOST_RUNS), { from: span.from - DATE_SLACK_MS, to: span.to + DATE_SLACK_MS }];
  }

  /** A script may hide its make, and a makefile the folder that it builds in. `isAtSave` asks for a closer look. */
  noteProcesses(members: readonly ProcessInfo[], isAtSave: boolean): void {
    this.#goesByTimes ||= members.some(({ name }) => GOES_BY_TIMES.test(name));
    for (const { pid } of isAtSave ? members : []) {
      const folder = platform.workingFolderOf(pid);
      if (folder === undefined) continue;
      const { text } = readCommandLine(platform.commandLineOf(pid));
      this.#noteStep(text.replace(BUILD_FOLDER, ' '), folder);
      if (GOES_BY_TIMES.test(text)) this.#noteFolder(folder, 'build folder');
    }
  }

  #noteStep(step: string, cwd: string): void {
    if (GOES_BY_TIMES.test(step)) {
      this.#goesByTimes = true;
      for (const [, name = ''] of step.matchAll(BUILD_FOLDER))
        for (const folder of foldersNamedIn(name, cwd)) this.#noteFolder(folder, 'build folder');
    }
    if (this.#goesByTimes) for (const folder of foldersNamedIn(step, cwd)) this.#noteFolder(folder, 'elsewhere');
  }

  #noteFolder(folder: string, kind: Site['kind']): void {
    const isNew = !this.#folders.has(folder) && this.#folders.size < MOST_FOLDERS;
    if (isNew || kind === 'build folder') this.#folders.set(folder, kind);
  }

  /** For each run into which a save has fallen, the time from the first such save to its end. */
  #spansAfterSaves(changed: readonly string[]): Span[] {
    const dated = changed.flatMap((path) => {
      const stats = statOf(path);
      return stats?.isFile() ? { path, at: stats.mtimeMs } : [];
    });
    dated.sort((one, other) => one.at - other.at);
    return this.#runs.flatMap(({ from, to }) => {
      const save = dated.find(({ path, at }) => at >= from && at <= to && !isProduct(path, this.#project));
      return save ? { from: save.at, to } : [];
    });
  }

  async #backdate(spans: readonly Span[]): Promise<void> {
    // A write that had not been reported yet would pass for a new date, and be missed.
    await this.#project.catchUp();
    await inSlices(backdateProducts(spans, this.#sites(), this.#project));
  }

  #sites(): Site[] {
    const project = this.#project;
    const tops = new Set<string>();
    for (const folder of new Set([this.#cwd, ...Array.from(project.files(), dirname)])) {
      if ([...tops].some((top) => isWithin(top, folder))) continue;
      tops.add(foldersUpFrom(folder).findLast((above) => project.enters(above)) ?? folder);
    }
    for (const path of project.files()) {
      const named = isBuildFile(path) ? foldersNamedIn(readSmallFile(path) ?? '', dirname(path)) : [];
      for (const folder of named) this.#noteFolder(folder, 'elsewhere');
    }
    const isWide = (folder: string): boolean => folder === '/' || isHomeFolder(folder) || isSharedFolder(folder);
    const outside = [...this.#folders]
      .filter(([folder]) => !isWide(folder) && ![...tops].some((top) => isWithin(top, folder)))
      .map(([folder, kind]): Site => ({ folder, kind: isOnlyForBuilding(folder) ? kind : 'elsewhere' }));
    return [...[...tops].map((folder): Site => ({ folder, kind: 'project' })), ...outside];
  }
}

/** make may also work in a library's own folder, where the user has files. */
function isOnlyForBuilding(folder: string): boolean {
  return ['CMakeCache.txt', 'build.ninja', 'config.status'].some((name) => statOf(`${folder}/${name}`));
}
