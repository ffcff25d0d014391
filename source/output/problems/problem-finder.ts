import { perKey } from '../../support/lazy.js';
import type { Task } from '../../support/slices.js';
import { rawText, splitLines } from '../display/plain-text.js';
import type { Output } from '../output.js';
import type { Block } from '../store/block.js';
import { assemble } from './assemble.js';
import { type Clue, type Context, INITIAL_CONTEXT, MAY_SET_THE_SCENE, readClues } from './clues.js';
import { MAY_NAME_A_PLACE } from './formats.js';
import { PathResolver } from './path-resolver.js';
import { MOST_PROBLEMS, type Problem } from './problem.js';

/** Frames and repeats take memory too, so they have a limit of their own. */
const MOST_CLUES = 5 * MOST_PROBLEMS;
const SEQUEL_LINES = 30;
const LENGTH_HANDED_ON = 1024;

interface BlockClues {
  readonly revision: number;
  readonly clues: readonly Clue[];
  readonly context: Context;
}

/** Finds the problems in a job's outputs. */
export class ProblemFinder {
  readonly #found = new WeakMap<Block, BlockClues>();
  readonly #resolverOf: (output: Output) => PathResolver;

  constructor(cwd: string, watchedFiles?: () => Iterable<string>) {
    this.#resolverOf = perKey(() => new PathResolver(cwd, watchedFiles));
  }

  *scan(output: Output): Task<Problem[]> {
    const resolver = this.#resolverOf(output);
    const clues: (readonly Clue[])[] = [];
    let [context, count] = [INITIAL_CONTEXT, 0];
    for (const block of [...output.store.blocks]) {
      const known = this.#found.get(block);
      const found: BlockClues = known?.revision === block.revision ? known : yield* read(block, context, resolver);
      this.#found.set(block, found);
      ({ context } = found);
      clues.push(found.clues);
      if ((count += found.clues.length) >= MOST_CLUES) break;
      yield;
    }
    return assemble(clues.flat(), resolver).slice(0, MOST_PROBLEMS);
  }
}

function* read(block: Block, startContext: Context, resolver: PathResolver): Task<BlockClues> {
  const { revision, firstLine, newlines } = block;
  const text = rawText(block);
  const [clues, context] = [[] as Clue[], { ...startContext }];
  const isAfterPlace = firstLine - (context.last?.line ?? -Infinity) < SEQUEL_LINES;
  const matters = isAfterPlace || MAY_NAME_A_PLACE.test(text) || MAY_SET_THE_SCENE.test(text);
  const lines = splitLines(matters ? text : text.slice(text.lastIndexOf('\n', text.length - LENGTH_HANDED_ON) + 1));
  const first = matters ? firstLine : firstLine + newlines - lines.length + (text.endsWith('\n') ? 0 : 1);
  for (const [index, line] of lines.entries()) {
    clues.push(...readClues(line, first + index, context, resolver));
    if (index % 256 === 255) yield;
  }
  return { revision, clues, context: { ...context, previous: Buffer.from(context.previous).toString() } };
}
