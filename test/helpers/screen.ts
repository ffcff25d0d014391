import pty from '@lydell/node-pty';
import { expect, onTestFinished } from 'vitest';
import { CLI } from './program.js';
import { makeTerminal, styleOf } from './xterm.js';

export const KEYS = {
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  pageUp: '\x1b[5~',
  pageDown: '\x1b[6~',
  home: '\x1b[H',
  end: '\x1b[F',
  shiftTab: '\x1b[Z',
  escape: '\x1b',
  ctrl: (letter) => String.fromCharCode(letter.charCodeAt(0) & 0x1f),
};

/** Starts the built program on a pty, and reads it as a terminal would. */
export function startScreen(folder, args, options = {}) {
  return openTerminal(folder, [process.execPath, CLI, ...args], options);
}

export function openTerminal(folder, [program, ...args], { columns = 80, rows = 24, env = {} } = {}) {
  const terminal = makeTerminal({ cols: columns, rows });
  const child = pty.spawn(program, args, {
    name: 'xterm-256color',
    cols: columns,
    rows,
    cwd: folder.path,
    env: { ...process.env, ...env },
  });
  let hasExited = false;
  const exited = new Promise((resolve) => child.onExit(({ exitCode }) => resolve(exitCode))).finally(
    () => (hasExited = true),
  );
  const line = (row) => terminal.buffer.active.getLine(terminal.buffer.active.baseY + row);
  const screen = {
    child,
    terminal,
    exited,
    written: '',
    rows: () => Array.from({ length: terminal.rows }, (_, row) => line(row).translateToString().trimEnd()),
    text: () => screen.rows().join('\n'),
    top: () => screen.rows()[0],
    status: () => screen.rows().at(-1),
    style: (row, column) => styleOf(line(row).getCell(column)),
    /** The characters of a row that are shown inverse, with a dot for each other. */
    marked: (row) =>
      Array.from(screen.rows()[row], (text, x) => (line(row).getCell(x).isInverse() ? text : '.')).join(''),
    isAlternate: () => terminal.buffer.active.type === 'alternate',
    type: (keys) => child.write(keys),
    resize(newColumns, newRows) {
      terminal.resize(newColumns, newRows);
      child.resize(newColumns, newRows);
    },
    expectTop: (...wanted) => expect.poll(() => screen.rows().slice(0, wanted.length)).toEqual(wanted),
    expectRow: (wanted) => expect.poll(screen.rows).toContain(wanted),
    expectText: (wanted) => expect.poll(screen.text).toMatch(wanted),
    expectStatus: (wanted) => expect.poll(screen.status).toMatch(wanted),
  };
  child.onData((data) => {
    screen.written += data;
    terminal.write(data);
  });
  onTestFinished(async () => {
    if (!hasExited) child.kill('SIGHUP');
    await exited;
  });
  return screen;
}
