import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { readFileSync } from 'node:fs';
import { isAlive } from './program.js';

export function childrenOf({ child: { pid } }) {
  return process.platform === 'linux' ? fromKernel(pid) : fromPs(pid);
}

export const watcherOf = (run) => childrenOf(run).find(({ name }) => name !== 'sh');

/** A bare Linux has no `ps`. */
function fromKernel(pid) {
  const pids = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).filter(isAlive);
  return pids.map((child) => ({ pid: Number(child), name: readFileSync(`/proc/${child}/comm`, 'utf8').trim() }));
}

function fromPs(pid) {
  const rows = execFileSync('ps', ['-A', '-o', 'ppid=', '-o', 'pid=', '-o', 'comm='], { encoding: 'utf8' }).split('\n');
  return rows
    .map((row) => row.trim().split(/ +/))
    .filter(([parent]) => Number(parent) === pid)
    .map(([, child, name]) => ({ pid: Number(child), name: basename(name) }));
}
