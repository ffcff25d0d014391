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
}

/** Living processes. Zombies are left out: in a container, nothing may ever reap them. */
export function listProcesses(): ProcessInfo[] {
  return process.platform === 'linux' ? readProc() : askPs();
}

/** Whether a process was started with this text in its environment. Known only on Linux. */
export function inherited(pid: number, text: string): boolean {
  return attempt(() => readFileSync(`/proc/${pid}/environ`).includes(text)) ?? false;
}

function readProc(): ProcessInfo[] {
  return (attempt(() => readdirSync('/proc')) ?? []).flatMap((name) => {
    const stat = /^\d+$/.test(name) ? attempt(() => readFileSync(`/proc/${name}/stat`, 'utf8')) : undefined;
    const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (!fields || fields[0] === 'Z' || fields[0] === 'X') return [];
    const [parent = 0, group = 0, session = 0] = fields.slice(1, 4).map(Number);
    return { pid: Number(name), parent, group, session, startedAt: fields[19] ?? '' };
  });
}

function askPs(): ProcessInfo[] {
  const table = attempt(() => execFileSync('ps', ['-axo', 'pid=,ppid=,pgid=,stat=,lstart='], { encoding: 'utf8' }));
  return (table ?? '').split('\n').flatMap((line) => {
    const [pid, parent, group, state, ...date] = line.trim().split(/\s+/);
    if (state === undefined || state.startsWith('Z')) return [];
    return { pid: Number(pid), parent: Number(parent), group: Number(group), session: 0, startedAt: date.join(' ') };
  });
}
