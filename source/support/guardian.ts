import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { withoutLeaks } from './descriptors.js';
import { ifWritable } from './errors.js';
import { helperCommand, helperEnvironment } from './helpers.js';

/** The processes that one command has started. */
export interface FamilyIdentity {
  /** The pid of its first process, which is also the number of its group and its session. */
  readonly leader?: number;
  /** Absent if the leader was gone before it could be looked at. */
  readonly leaderStartedAt?: number;
  /** When the leader was seen to exit, by the process table's clock. From then on its number may go to a stranger. */
  readonly leaderExitedAt?: number;
  /** Text in the environment of all its processes. A job gives the same one to every run. */
  readonly mark?: string;
  /** Where the command runs. */
  readonly folder?: string;
}

/** Something that must not outlive trackit. */
export type Cleanup =
  | { readonly path: string }
  /** A terminal, and the code that undoes a change to it. */
  | { readonly device: string; readonly code: string }
  | (FamilyIdentity & { readonly signal: NodeJS.Signals; readonly timeoutMs: number });

/**
 * It sleeps on the pipe, which closes however trackit ends. An empty line calls it off.
 * A shell reads a byte at a time, and so the lines of `run`, which change with each, come apart from the others.
 */
const SCRIPT = `while read -r kind line; do case $kind in run) runs=$line ;; other) others=$line ;; *) exit ;; esac; done
  exec "$0" "$1" "\${runs:-[]}" "\${others:-[]}"`;

const RELEASE_DELAY_MS = 50;

const cleanups = new Set<Cleanup>();
let pipe: Writable | undefined;
let announcedOthers: string | undefined;

/**
 * Has something stopped or removed should trackit be killed outright. The function returned calls that off. The kill
 * can come at any moment, so call this before making the thing wherever its name is known beforehand.
 */
export function guard(cleanup: Cleanup): () => void {
  cleanups.add(cleanup);
  announce();
  return () => {
    // Not at once, when the run's last frame is due.
    if (cleanups.delete(cleanup)) setTimeout(announce, RELEASE_DELAY_MS).unref();
  };
}

function announce(): void {
  pipe ??= ifWritable(startGuardian);
  const ofRuns = [...cleanups].filter((cleanup) => 'leader' in cleanup);
  const others = `other ${JSON.stringify([...cleanups].filter((cleanup) => !('leader' in cleanup)))}\n`;
  pipe?.write(`run ${JSON.stringify(ofRuns)}\n${others === announcedOthers ? '' : others}`);
  announcedOthers = others;
}

function startGuardian(): Writable | undefined {
  announcedOthers = undefined;
  const child = spawn('/bin/sh', ['-c', SCRIPT, ...helperCommand('reaper')], {
    cwd: '/',
    env: helperEnvironment(),
    stdio: withoutLeaks(['pipe', 'ignore', 'ignore']),
    detached: true,
  });
  const forget = (): void => {
    pipe = undefined;
  };
  child.on('error', forget).on('exit', forget).unref();
  const stdin = child.stdin?.on('error', () => undefined);
  if (stdin instanceof Socket) stdin.unref();
  process.once('exit', () => stdin?.write('\n'));
  return stdin;
}
