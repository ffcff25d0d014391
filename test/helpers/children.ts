import { readFileSync } from 'node:fs';
import { isAlive } from './program.js';

export function childrenOf({ child: { pid } }) {
  const pids = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).filter(isAlive);
  return pids.map((child) => ({ pid: Number(child), name: readFileSync(`/proc/${child}/comm`, 'utf8').trim() }));
}

export const watcherOf = (run) => childrenOf(run).find(({ name }) => name !== 'sh');
