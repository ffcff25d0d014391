import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { isatty } from 'node:tty';
import type { CommandSpec } from '../../options/job-spec.js';
import { lazy } from '../../support/lazy.js';
import { DEFAULT_SIZE } from '../../support/size.js';
import { createFifo, openPty } from './channel.js';

const ASKS_TO_WATCH = / --watch(?: |$)/;
/** Both quit when their input is closed, and some versions of rollup do so without a word. */
const WATCHING_BUNDLER = /^(?:esbuild|rollup) (?:.* )?(?:--watch|-[cm]*w[cm]*)(?: |$)/;

/** Open for writing too, so that it never reaches its end. */
const silence = lazy(() => openSync(createFifo(), constants.O_RDWR));

const silentTerminal = lazy(() => openPty(DEFAULT_SIZE, () => undefined)?.writeEnd);

/** One pipe serves every run, so what a run leaves unread goes to the next. */
const passedOn = lazy(() => {
  if (isatty(0)) return 0;
  const path = createFifo();
  const readEnd = openSync(path, constants.O_RDWR);
  const writer = new Socket({ fd: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), readable: false });
  process.stdin.on('error', () => undefined).pipe(writer, { end: false });
  return readEnd;
});

/** A command's standard input, unless it gets a terminal. */
export function openInput(kind: CommandSpec['stdin']): 'ignore' | number {
  switch (kind) {
    case 'empty':
      return 'ignore';
    case 'inherited':
      return 0;
    case 'passed on':
      return passedOn();
    case 'silent terminal':
      return silentTerminal() ?? 'ignore';
    case 'silent':
    case 'keyboard':
      return silence();
  }
}

/**
 * Watchers such as tailwindcss take the end of their input as the sign to quit. Any other step of a command may be one
 * that reads its input to the end, and would never finish.
 */
export function needsOpenInput(steps: readonly string[]): boolean {
  return steps.some((step) => WATCHING_BUNDLER.test(step) || (steps.length === 1 && ASKS_TO_WATCH.test(step)));
}
