import { setImmediate as nextTurn } from 'node:timers/promises';
import { JobSet } from '../../jobs/job-set.js';
import { Connection, findListeners } from '../connection.js';
import { type CommandIdentity, identify, VERSION } from '../protocol.js';
import { runsCommand } from './choose.js';

/** Says so if another trackit already runs one of these commands: the two would share build folders and ports. */
export async function greetOthers(jobs: JobSet, folders: readonly string[]): Promise<void> {
  const others = folders.flatMap(findListeners);
  if (others.length === 0) return;
  // The jobs are started first, and are known one turn later.
  await nextTurn();
  const commands = jobs.specs.map(({ command }) => identify(command));
  for (const other of others) {
    const connection = new Connection(other, { version: VERSION, commands });
    const reply = await connection.firstReply();
    connection.close();
    if (reply?.type !== 'same commands') continue;
    jobs.announce(`another trackit (pid ${other.pid}) already runs ${commands.length > 1 ? 'these jobs' : 'this'}`);
    return;
  }
}

export function runsAnyOf(jobs: JobSet, commands: readonly CommandIdentity[]): boolean {
  return jobs.specs.some((spec) => commands.some((command) => runsCommand(spec, command)));
}
