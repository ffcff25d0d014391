import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { attempt } from '../../support/errors.js';

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  /** With the pid, it tells a process from a later one that got the same number. */
  readonly startedAt: string;
  readonly name: string;
  /** The processor time of the children that it has waited for. */
  readonly childTicks: number;
}

/** Living processes. Zombies are left out: in a container, nothing may ever reap them. */
export function listProcesses(): ProcessInfo[] {
  return process.platform === 'linux' ? listPids().flatMap(readProc) : askPs();
}

/** Known only on Linux, where it takes one call. */
export function listPids(): number[] {
  return (attempt(() => readdirSync('/proc')) ?? []).map(Number).filter((pid) => pid > 0);
}

/** On the clock of `performance.now()`. Known only on Linux, where ages are counted in hundredths of a second. */
export function startDateOf({ startedAt }: ProcessInfo): number {
  const uptime = parseFloat(attempt(() => readFileSync('/proc/uptime', 'utf8')) ?? '');
  return performance.now() - (uptime * 1000 - Number(startedAt) * 10);
}

/** Whether a process was started with this text in its environment. Known only on Linux. */
export function inherited(pid: number, text: string): boolean {
  return attempt(() => readFileSync(`/proc/${pid}/environ`, 'utf8').includes(text)) ?? false;
}

function readProc(pid: number): ProcessInfo | [] {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? ') X';
  const name = stat.slice(stat.indexOf('(') + 1, stat.lastIndexOf(')'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  if (fields[0] === 'Z' || fields[0] === 'X') return [];
  const [parent = 0, group = 0, session = 0] = fields.slice(1, 4).map(Number);
  return {
    pid,
    parent,
    group,
    session,
    name,
    childTicks: Number(fields[13]) + Number(fields[14]),
    startedAt: fields[19] ?? '',
  };
}

function askPs(): ProcessInfo[] {
  const table = attempt(() => execFileSync('ps', ['-axo', 'pid=,ppid=,pgid=,stat=,lstart='], { encoding: 'utf8' }));
  return (table ?? '').split('\n').flatMap((line) => {
    const [pid, parent, group, state, ...date] = line.trim().split(/\s+/);
    if (state === undefined || state.startsWith('Z')) return [];
    return {
      pid: Number(pid),
      parent: Number(parent),
      group: Number(group),
      session: 0,
      name: '',
      childTicks: 0,
      startedAt: date.join(' '),
    };
  });
}
