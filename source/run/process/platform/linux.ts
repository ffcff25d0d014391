import { uptime } from 'node:os';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { ifReadable } from '../../../support/errors.js';
import { filesOpenForWriting, handlesOf } from './linux-handles.js';
import type { ProcessInfo, ProcessPlatform } from './process-platform.js';

/** The kernel counts a process's age in hundredths of a second. */
const TICK_MS = 10;
const SIGNAL_BITS = 0x7f;
const FIRST_REAL_TIME_SIGNAL = 32;
const REPLACED_SUFFIX = ' (deleted)';

/** The places in /proc/PID/stat, counted from the field after the name. See proc_pid_stat(5). */
const FIELD = { state: 0, parent: 1, group: 2, session: 3, foreground: 5, start: 19, exitCode: 49 };
/** Its own time in user and in kernel mode, and that of the children that it has waited for. */
const TIME_FIELDS = { own: [11, 12], children: [13, 14] };

/** Processes as /proc shows them. */
export const linux: ProcessPlatform = {
  list: () => listPids()?.flatMap((pid) => find(pid) ?? []),
  find,
  now: () => Math.round(uptime() * 1000),
  withMark: (mark, pids) => pids.filter((pid) => read(pid, 'environ')?.includes(`${mark}\0`)),
  pidsAbove: (lowest) => listPids()?.filter((pid) => pid > lowest) ?? [],
  commandLineOf: (pid) => read(pid, 'cmdline')?.split('\0').filter(Boolean) ?? [],
  handlesOf,
  filesOpenForWriting,
  replacedProgramOf,
  fatalSignalOf,
  workingFolderOf: (pid) => ifReadable(() => readlinkSync(`/proc/${pid}/cwd`)),
  isInBackground,
  outputDevice: () => ifReadable(() => readlinkSync('/proc/self/fd/1')),
  startTimeErrorMs: 2 * TICK_MS,
  mustPollPipes: false,
  bashPath: '/bin/bash',
};

/** Undefined where /proc is not mounted. */
function listPids(): number[] | undefined {
  const names = ifReadable(() => readdirSync('/proc')) ?? [];
  const pids = names.map(Number).filter((pid) => pid > 0);
  return pids.length > 0 ? pids : undefined;
}

function find(pid: number): ProcessInfo | undefined {
  const stat = readStat(pid);
  if (!stat) return undefined;
  const state = stat.fields[FIELD.state];
  if (state === 'Z' || state === 'X') return undefined;
  const numberAt = (index: number): number => Number(stat.fields[index]);
  const timeIn = (fields: number[]): number => fields.reduce((ticks, index) => ticks + numberAt(index), 0) * TICK_MS;
  return {
    pid,
    parent: numberAt(FIELD.parent),
    group: numberAt(FIELD.group),
    session: numberAt(FIELD.session),
    startedAt: numberAt(FIELD.start) * TICK_MS,
    name: stat.name,
    cpuMs: timeIn(TIME_FIELDS.own) + timeIn(TIME_FIELDS.children),
    childrenCpuMs: timeIn(TIME_FIELDS.children),
    isBusy: state === 'R' || state === 'D',
    isSuspended: state === 'T',
  };
}

function replacedProgramOf(pid: number): string | undefined {
  const target = ifReadable(() => readlinkSync(`/proc/${pid}/exe`));
  return target?.endsWith(REPLACED_SUFFIX) ? target.slice(0, -REPLACED_SUFFIX.length) : undefined;
}

/** The field also holds the signal that has stopped a process, but that is never a real-time one. */
function fatalSignalOf(pid: number): number | undefined {
  const signal = Number(readStat(pid)?.fields[FIELD.exitCode]) & SIGNAL_BITS;
  return signal >= FIRST_REAL_TIME_SIGNAL ? signal : undefined;
}

function isInBackground(): boolean {
  const fields = readStat(process.pid)?.fields ?? [];
  return Number(fields[FIELD.foreground]) > 0 && fields[FIELD.foreground] !== fields[FIELD.group];
}

/** The name stands in brackets, and may itself hold brackets and spaces. */
function readStat(pid: number): { name: string; fields: string[] } | undefined {
  const text = read(pid, 'stat');
  if (!text) return undefined;
  const nameEnd = text.lastIndexOf(')');
  return { name: text.slice(text.indexOf('(') + 1, nameEnd), fields: text.slice(nameEnd + 2).split(' ') };
}

function read(pid: number, name: string): string | undefined {
  return ifReadable(() => readFileSync(`/proc/${pid}/${name}`, 'utf8'));
}
