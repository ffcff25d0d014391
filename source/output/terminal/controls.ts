import { TAB_WIDTH } from '../display/decode.js';
import { PLAIN } from '../display/paint.js';
import { backgroundOf } from '../store/style.js';
import type { Screen } from './screen.js';

/** `first` and `second` are the sequence's numbers, 0 where it gave none. */
export type Control = (screen: Screen, first: number, second: number) => void;

const savedCursors = new WeakMap<Screen, { row: number; column: number }>();

const count = (parameter: number): number => Math.max(1, parameter);
const limited = (screen: Screen, parameter: number): number => Math.min(count(parameter), screen.size.columns);

function moveTo(screen: Screen, line: number, column: number): void {
  screen.moveToLine(line);
  screen.moveToColumn(column);
}

const lineFeed: Control = (screen) => screen.lineFeed();
const newLine: Control = (screen) => {
  screen.lineFeed();
  screen.column = 0;
};
const toColumn: Control = (screen, column) => screen.moveToColumn(count(column) - 1);
const toPosition: Control = (screen, row, column) => moveTo(screen, screen.top + count(row) - 1, count(column) - 1);
const save: Control = (screen) => savedCursors.set(screen, { row: screen.line - screen.top, column: screen.column });
const restore: Control = (screen) => {
  const { row, column } = savedCursors.get(screen) ?? { row: 0, column: 0 };
  moveTo(screen, screen.top + row, column);
};

/** The codes that move the cursor or erase, by their text without the numbers. Any other code is dropped. */
export const CONTROLS = new Map<string, Control>(
  Object.entries({
    '\n': newLine,
    '\v': lineFeed,
    '\f': lineFeed,
    '\r': (screen) => screen.moveToColumn(0),
    '\b': (screen) => screen.moveToColumn(screen.column - 1),
    '\t': (screen) => (screen.column += TAB_WIDTH - (screen.column % TAB_WIDTH)),
    '\x1b7': save,
    '\x1b8': restore,
    '\x1bD': lineFeed,
    '\x1bE': newLine,
    '\x1bM': (screen) => screen.moveToLine(screen.line - 1),
    '\x1bc': (screen) => {
      screen.pen = PLAIN;
      moveTo(screen, screen.top, 0);
      screen.eraseInDisplay(2);
    },
    '\x1b[A': (screen, rows) => screen.moveToLine(screen.line - count(rows)),
    '\x1b[B': (screen, rows) => screen.moveToLine(screen.line + count(rows)),
    '\x1b[C': (screen, columns) => screen.moveToColumn(screen.column + count(columns)),
    '\x1b[D': (screen, columns) => screen.moveToColumn(screen.column - count(columns)),
    '\x1b[E': (screen, rows) => moveTo(screen, screen.line + count(rows), 0),
    '\x1b[F': (screen, rows) => moveTo(screen, screen.line - count(rows), 0),
    '\x1b[G': toColumn,
    '\x1b[`': toColumn,
    '\x1b[H': toPosition,
    '\x1b[f': toPosition,
    '\x1b[d': (screen, row) => screen.moveToLine(screen.top + count(row) - 1),
    '\x1b[s': save,
    '\x1b[u': restore,
    '\x1b[J': (screen, mode) => screen.eraseInDisplay(mode),
    '\x1b[K': (screen, mode) => mode <= 2 && screen.eraseInLine(mode),
    '\x1b[X': (screen, cells) =>
      screen.row.erase(screen.column, screen.column + limited(screen, cells), backgroundOf(screen.pen.style)),
    '\x1b[P': (screen, cells) => screen.row.shift(screen.column, -limited(screen, cells), ''),
    '\x1b[@': (screen, cells) =>
      screen.row.shift(screen.column, limited(screen, cells), backgroundOf(screen.pen.style)),
  } satisfies Record<string, Control>),
);
