import { perTurn } from '../../support/lazy.js';
import { readSmallFile } from '../../support/paths.js';
import { textWidth } from '../display/width.js';
import type { Place } from './problem.js';
import { indentOf } from './source-line.js';

/** One column in each of the units that editors count in, from 1. */
export interface Column {
  readonly cells: number;
  readonly characters: number;
  readonly bytes: number;
}

const TAB_STOP = 8;

const linesOfFile = perTurn((path: string) => readSmallFile(path)?.split('\n') ?? []);

/** A column that is not known to count cells is taken as the tool has stated it. */
export function columnOf({ path, row, column = 1, quotedIndent }: Omit<Place, 'line'>): Column {
  const line = quotedIndent === undefined ? undefined : linesOfFile(path)[row - 1];
  // Before version 11, gcc quoted a tab as one space, and counted it so.
  const countsCells = line !== undefined && (quotedIndent ?? 0) >= cellsOf(line.slice(0, indentOf(line)));
  return countsCells ? atCell(line, column) : { cells: column, characters: column, bytes: column };
}

export function atCell(line: string, cells: number): Column {
  let before = '';
  let used = 0;
  for (const character of line) {
    used = cellsOf(character, used);
    if (used >= cells) break;
    before += character;
  }
  return { cells, characters: before.length + 1, bytes: Buffer.byteLength(before) + 1 };
}

function cellsOf(text: string, start = 0): number {
  let cells = start;
  for (const character of text) cells += character === '\t' ? TAB_STOP - (cells % TAB_STOP) : textWidth(character);
  return cells;
}
