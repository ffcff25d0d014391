import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { withoutLeaks } from './descriptors.js';
import { attempt } from './errors.js';
import { helperCommand, helperEnvironment } from './helpers.js';

/** Something that must not outlive trackit. */
export type Ward =
  | { readonly path: string }
  /** A terminal, and the code that undoes a change to it. */
  | { readonly device: string; readonly code: string }
  | { readonly leader?: number; readonly mark?: string; readonly signal: NodeJS.Signals; readonly timeoutMs: number };

/** It sleeps on the pipe, which closes however trackit ends. Node is started only if the last line lists anything. */
const SCRIPT = 'while IFS= read -r line; do wards=$line; done; [ -z "$wards" ] || exec "$0" "$1" "$wards"';

const RELEASE_DELAY_MS = 50;

const wards = new Set<Ward>();
let pipe: Writable | undefined;
let isDue = false;

/** Has a ward stopped or removed should trackit be killed outright. The function returned calls that off. */
export function guard(ward: Ward): () => void {
  wards.add(ward);
  announceSoon();
  return () => {
    // Not at once, when the run's last frame is due.
    if (wards.delete(ward)) setTimeout(announceSoon, RELEASE_DELAY_MS).unref();
  };
}

/** After the present work, which is often the start of a command. */
function announceSoon(): void {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    (pipe ??= attempt(startGuardian))?.write(`${JSON.stringify([...wards])}\n`);
  });
}

function startGuardian(): Writable | undefined {
  const child = spawn('/bin/sh', ['-c', SCRIPT, ...helperCommand('reaper')], {
    cwd: '/',
    env: helperEnvironment(),
    stdio: withoutLeaks(['pipe', 'ignore', 'ignore']),
    detached: true,
  });
  const forget = (): void => void (pipe = undefined);
  child.on('error', forget).on('exit', forget).unref();
  const stdin = child.stdin?.on('error', () => undefined);
  if (stdin instanceof Socket) stdin.unref();
  process.once('exit', () => stdin?.write('\n'));
  return stdin;
}
