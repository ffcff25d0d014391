import { spawnSync } from 'node:child_process';
import { fstatSync, readdirSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { ifReadable } from '../../../support/errors.js';
import { findProgram } from '../../../support/paths.js';
import type { ProcessInfo, ProcessPlatform } from './process-platform.js';

const COLUMNS = 'pid=,ppid=,pgid=,stat=,time=,lstart=,comm=';
/** As in `Wed Dec 23 15:40:36 2026`. */
const WORDS_IN_DATE = 5;
const SPACES = / +/;
/** `n127.0.0.1:3000`, in the output of `lsof -F n`. */
const LSOF_ADDRESS = /^n.*:(\d+)$/;

/** Processes as `ps` shows them. A sandbox may refuse to run it, and then nothing is known. */
export const macos: ProcessPlatform = {
  list: () => askPs('-axo', COLUMNS)?.flatMap((row) => readRow(row) ?? []),
  find: (pid) => readRow(askPs('-o', COLUMNS, '-p', String(pid))?.[0] ?? ''),
  now: () => Date.now(),
  withMark,
  pidsAbove: () => [],
  commandLineOf: (pid) => askPs('-ww', '-o', 'args=', '-p', String(pid))?.[0]?.trim().split(SPACES) ?? [],
  // FSEvents does not tell who watches what.
  handlesOf: (pids) => ({ ports: portsOf(pids), watchedInodes: [] }),
  filesOpenForWriting: () => [],
  replacedProgramOf: () => undefined,
  // It has no real-time signals, and Node can name all others.
  fatalSignalOf: () => undefined,
  outputDevice,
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
    isBusy: state.startsWith('R') || state.startsWith('U'),
    isSuspended: state.startsWith('T'),
  };
}

/** As in `1:02.45`, which is minutes and seconds. */
function millisecondsIn(time: string): number {
  return 1000 * time.split(':').reduce((total, part) => 60 * total + parseFloat(part), 0);
}

function portsOf(pids: readonly number[]): number[] {
  if (pids.length === 0) return [];
  const args = ['-a', '-nP', '-w', '-iTCP', '-sTCP:LISTEN', '-F', 'n', '-p', pids.join(',')];
  const { error, stdout } = spawnSync(findProgram('lsof') ?? '/usr/sbin/lsof', args, { encoding: 'utf8' });
  const rows = error ? [] : stdout.split('\n');
  return rows.flatMap((row) => LSOF_ADDRESS.exec(row)?.[1] ?? []).map(Number);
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
