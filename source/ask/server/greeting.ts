import { setImmediate as nextTurn } from 'node:timers/promises';
import { JobSet } from '../../jobs/job-set.js';
import type { JobSpec } from '../../options/job-spec.js';
import { Connection, isSuspended } from '../connection.js';
import { type CommandIdentity, identify, VERSION } from '../protocol.js';
import { findSockets } from '../sockets.js';
import { runsCommand } from './choose.js';

/** Says so if another trackit already runs one of these commands: the two would share build folders and ports. */
export async function greetOthers(jobs: JobSet, folders: readonly string[]): Promise<void> {
  if (folders.every((folder) => findSockets(folder).length === 0)) return;
  // The jobs are started first, and are known one turn later.
  await nextTurn();
  const pid = await findTwin(jobs.specs, folders);
  if (pid === undefined) return;
  jobs.announce(`another trackit (pid ${pid}) already runs ${jobs.specs.length > 1 ? 'these jobs' : 'this'}`);
}

/** The pid of another trackit that runs any of these jobs. */
export async function findTwin(specs: readonly JobSpec[], folders: readonly string[]): Promise<number | undefined> {
  const others = folders.flatMap((folder) => findSockets(folder)).filter(({ pid }) => pid !== process.pid);
  for (const other of others.filter((one) => !isSuspended(one))) {
    const commands = specs.map(({ command }) => identify(command));
    const connection = new Connection(other, { version: VERSION, commands });
    const reply = await connection.firstReply();
    connection.close();
    if (reply?.type === 'same commands') return other.pid;
  }
  return undefined;
}

export function runsAnyOf(jobs: JobSet, commands: readonly CommandIdentity[]): boolean {
  return jobs.specs.some((spec) => commands.some((command) => runsCommand(spec, command)));
}
