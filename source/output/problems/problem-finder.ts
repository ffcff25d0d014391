import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../support/errors.js';
import { isFile } from '../../support/paths.js';
import { RecentCache } from '../../support/recent-cache.js';
import type { Task } from '../../support/slices.js';
import { rawText, splitLines } from '../display/plain-text.js';
import type { Output } from '../output.js';
import type { Block } from '../store/block.js';
import { advance, type Context, type Location, MAY_NAME_A_PLACE, readLocations } from './formats.js';

/** A location whose file exists. Its path is absolute. */
export interface Problem extends Location {
  /** The line of output that names it. */
  readonly line: number;
}

export const MOST_PROBLEMS = 10_000;
const MOST_MENTIONS = 5 * MOST_PROBLEMS;

interface BlockProblems {
  readonly revision: number;
  readonly problems: readonly Problem[];
  readonly context: Context;
}

/** Finds the problems in a job's outputs. */
export class ProblemFinder {
  readonly #cwd: string;
  readonly #found = new WeakMap<Block, BlockProblems>();
  readonly #files = new RecentCache<string, string>(1024);

  constructor(cwd: string) {
    this.#cwd = cwd;
  }

  *scan(output: Output): Task<Problem[]> {
    const problems = new Map<string, Problem>();
    let context: Context = { heading: '' };
    let mentions = 0;
    this.#files.clear();
    for (const block of [...output.store.blocks]) {
      const known = this.#found.get(block);
      const found: BlockProblems = known?.revision === block.revision ? known : this.#read(block, context);
      this.#found.set(block, found);
      ({ context } = found);
      for (const problem of found.problems) if (!problems.has(keyOf(problem))) problems.set(keyOf(problem), problem);
      // Repeats take memory too, so they count towards a limit of their own.
      mentions += found.problems.length;
      if (problems.size >= MOST_PROBLEMS || mentions >= MOST_MENTIONS) break;
      yield;
    }
    return withoutSummaries([...problems.values()]).slice(0, MOST_PROBLEMS);
  }

  #read(block: Block, startContext: Context): BlockProblems {
    const text = rawText(block);
    const problems: Problem[] = [];
    let context = startContext;
    // Without a place in it, a block matters only for the heading that it hands on.
    const lines = splitLines(MAY_NAME_A_PLACE.test(text) ? text : text.slice(-1024));
    for (const [index, line] of lines.entries()) {
      for (const location of MAY_NAME_A_PLACE.test(line) ? readLocations(line, context) : []) {
        const path = this.#findFile(location.path);
        if (path === '' || location.row === 0) continue;
        problems.push({ ...location, path, message: detach(location.message), line: block.firstLine + index });
        break;
      }
      context = advance(context, line);
    }
    return { revision: block.revision, problems, context: { heading: detach(context.heading) } };
  }

  /** '' if there is no such file. */
  #findFile(text: string): string {
    const known = this.#files.get(text);
    if (known !== undefined) return known;
    const name = detach(text);
    const plain = name.startsWith('file://') ? (attempt(() => fileURLToPath(name)) ?? '') : name;
    const path = isAbsolute(plain) ? plain : resolve(this.#cwd, plain);
    return this.#files.set(name, isFile(path) ? path : '');
  }
}

function keyOf({ path, row, column, message }: Problem): string {
  return `${path}:${row}:${column ?? ''}:${message}`;
}

/** V8 keeps the whole of a string alive for the sake of a slice, which here is the text of a whole block. */
function detach(slice: string): string {
  return Buffer.from(slice).toString();
}

/** A `path:line`, as in tsc's closing table or above Node's stack, adds nothing to a problem with a column there. */
function withoutSummaries(problems: readonly Problem[]): Problem[] {
  const lineOf = ({ path, row }: Problem): string => `${path}:${row}`;
  const exact = new Set(problems.filter(({ column }) => column !== undefined).map(lineOf));
  return problems.filter((problem) => problem.column !== undefined || !exact.has(lineOf(problem)));
}
