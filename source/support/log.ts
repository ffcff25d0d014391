import { openSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { ifWritable } from './errors.js';
import { lazy } from './lazy.js';
import { printable } from './text.js';

const named = process.env['TRACKIT_LOG'];

/** The file that `TRACKIT_LOG` names. */
export const logPath = named ? resolve(named) : undefined;

const descriptor = lazy((): number | undefined => {
  const opened = ifWritable(() => openSync(logPath ?? '', 'a', 0o600));
  if (opened === undefined) process.stderr.write(`trackit: TRACKIT_LOG: cannot write ${printable(logPath ?? '')}\n`);
  return opened;
});

/**
 * Appends a dated line to the log. Call it as `log?.(…)`: without a log it is undefined, and the text is never built.
 * The text must hold no output of a command and no value from the environment.
 */
export const log = logPath === undefined ? undefined : append;

function append(text: string): void {
  const file = descriptor();
  if (file === undefined) return;
  ifWritable(() => writeSync(file, `${new Date().toISOString()} [${process.pid}] ${printable(text)}\n`));
}
