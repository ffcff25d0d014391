import { type ChildProcess, execFile, spawnSync } from 'node:child_process';
import { fstatSync, readdirSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { ifReadable } from '../../../support/errors.js';
import { lazy } from '../../../support/lazy.js';
import { findProgram, isFile } from '../../../support/paths.js';
import type { ProcessInfo, ProcessPlatform } from './process-platform.js';

const COLUMNS = 'pid=,ppid=,pgid=,stat=,time=,lstart=,comm=';
/** As in `Wed Dec 23 15:40:36 2026`. */
const WORDS_IN_DATE = 5;
const SPACES = / +/;
/** `p412` and then `n127.0.0.1:3000`, in the output of `lsof -F n`. */
const LSOF_ROW = /^(?:p(?<pid>\d+)|n.*:(?<port>\d+))$/;
/** It can hang on a network drive that is gone. */
const LSOF_TIMEOUT_MS = 5000;

/** What lsof has last said of each process that listens. */
const knownPorts = new Map<number, number[]>();
const beingAsked = new Set<number>();
/** Those that are running. One that hangs must not outlive trackit. */
const lsofs = lazy(() => {
  const running = new Set<ChildProcess>();
  process.once('exit', () => running.forEach((child) => child.kill('SIGKILL')));
  return running;
});

/** Processes as `ps` shows them. A sandbox may refuse to run it, and then nothing is known. */
export const macos: ProcessPlatform = {
  list: () => askPs('-axo', COLUMNS)?.flatMap((row) => readRow(row) ?? []),
  find: (pid) => readRow(askPs('-o', COLUMNS, '-p', String(pid))?.[0] ?? ''),
  now: () => Date.now(),
  withMark,
  pidsAbove: () => [],
  commandLineOf: (pid) => wordsOf(askPs('-ww', '-o', 'args=', '-p', String(pid))?.[0] ?? ''),
  // FSEvents does not tell who watches what.
  handlesOf: (pids) => ({ ports: portsOf(pids), socketPaths: [], watchedInodes: [] }),
  filesOpenForWriting: () => [],
  replacedProgramOf: () => undefined,
  workingFolderOf: () => undefined,
  isInBackground() {
    const [group, foreground] = askPs('-o', 'pgid=,tpgid=', '-p', String(process.pid))?.[0]?.trim().split(SPACES) ?? [];
    return Number(foreground) > 0 && group !== foreground;
  },
  outputDevice,
  startTimeErrorMs: 1000,
  // XNU's fifo_write posts its event only after a blocking write has returned.
  mustPollPipes: true,
  purgedPrefix: 'DYLD_',
};

function readRow(row: string): ProcessInfo | undefined {
  const [pid, parent, group, state, time = '', ...rest] = row.trim().split(SPACES);
  if (state === undefined || state.startsWith('Z')) return undefined;
  return {
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    session: 0,
    startedAt: Date.parse(`${rest.slice(0, WORDS_IN_DATE).join(' ')} UTC`),
    name: basename(rest.slice(WORDS_IN_DATE).join(' ')),
    cpuMs: millisecondsIn(time),
    childrenCpuMs: 0,
    isBusy: state.startsWith('R') || state.startsWith('U'),
    isSuspended: state.startsWith('T'),
  };
}

/** As in `1:02.45`, which is minutes and seconds. */
function millisecondsIn(time: string): number {
  return 1000 * time.split(':').reduce((total, part) => 60 * total + parseFloat(part), 0);
}

/** `ps` joins the words with spaces, so a path that holds one is put together again by what is on the disk. */
function wordsOf(line: string): string[] {
  const pieces = line.split(SPACES).filter(Boolean);
  const words: string[] = [];
  while (pieces.length > 0) {
    const endsPath = (_: string, index: number): boolean => isFile(pieces.slice(0, index + 1).join(' '));
    const last = pieces[0]?.startsWith('/') ? Math.max(0, pieces.findIndex(endsPath)) : 0;
    words.push(pieces.splice(0, last + 1).join(' '));
  }
  return words;
}

/** lsof is slow, so nothing waits for it. Each look has the answer to the question of the one before. */
function portsOf(pids: readonly number[]): number[] {
  if (pids.some((pid) => !beingAsked.has(pid))) askLsof(pids);
  return pids.flatMap((pid) => knownPorts.get(pid) ?? []);
}

function askLsof(pids: readonly number[]): void {
  const args = ['-a', '-nP', '-w', '-iTCP', '-sTCP:LISTEN', '-F', 'n', '-p', pids.join(',')];
  const options = { timeout: LSOF_TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
  for (const pid of pids) beingAsked.add(pid);
  const child = execFile(findProgram('lsof') ?? '/usr/sbin/lsof', args, options, (error, stdout) => {
    lsofs().delete(child);
    for (const pid of pids) beingAsked.delete(pid);
    if (error?.killed) return;
    for (const pid of pids) knownPorts.delete(pid);
    notePorts(stdout);
  });
  lsofs().add(child);
}

function notePorts(output: string): void {
  let ports: number[] = [];
  for (const row of output.split('\n')) {
    const { pid, port } = LSOF_ROW.exec(row)?.groups ?? {};
    if (port !== undefined) ports.push(Number(port));
    if (pid === undefined) continue;
    ports = [];
    knownPorts.set(Number(pid), ports);
  }
}

/** With `-E`, `ps` puts the environment of the user's own processes after their commands. */
function withMark(mark: string, pids: readonly number[]): number[] {
  const rows = askPs('-axEww', '-o', 'pid=,command=') ?? [];
  const marked = rows.filter((row) => `${row} `.includes(`${mark} `)).map((row) => parseInt(row));
  return pids.filter((pid) => marked.includes(pid));
}

function outputDevice(): string | undefined {
  const device = ifReadable(() => fstatSync(1).rdev);
  const terminals = (ifReadable(() => readdirSync('/dev')) ?? []).filter((name) => name.startsWith('ttys'));
  return terminals.map((name) => `/dev/${name}`).find((path) => ifReadable(() => statSync(path).rdev) === device);
}

function askPs(...args: string[]): string[] | undefined {
  const env = { PATH: process.env['PATH'], LC_ALL: 'C', TZ: 'UTC' };
  const { status, stdout } = spawnSync(findProgram('ps') ?? 'ps', args, { encoding: 'utf8', env, maxBuffer: 2 ** 26 });
  return status === 0 ? stdout.split('\n') : undefined;
}
