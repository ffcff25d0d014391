import { existsSync, rmdirSync, rmSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { JobSet } from '../../jobs/job-set.js';
import { describeError, ifWritable } from '../../support/errors.js';
import { guard } from '../../support/guardian.js';
import { onPulse } from '../../watch/sources/pulse.js';
import { newSocketPath, type Role } from '../sockets.js';

/** Keeps a socket under a folder's name until the jobs close. A cleaner of temporary files may remove it at any time. */
export function keepListening(jobs: JobSet, folder: string, role: Role, onConnection: (socket: Socket) => void): void {
  let current: { path: string; server: Server } | undefined;
  let hasWarned = false;
  let triesLeft = 3;

  const warn = (reason: string): void => {
    if (!hasWarned) jobs.announce(`--wait cannot reach this trackit: ${reason}`);
    hasWarned = true;
  };

  const listenIfNeeded = (): void => {
    if (jobs.closing.aborted || (current && existsSync(current.path))) return;
    current?.server.close();
    current = undefined;
    const path = newSocketPath(folder, role);
    if (path === undefined) {
      warn('there is no private temporary folder for its socket');
      return;
    }
    const server = createServer(onConnection).on('error', (error) => {
      // Another trackit may have removed the empty folder on its way out.
      triesLeft--;
      if (triesLeft > 0) listenIfNeeded();
      else warn(describeError(error));
    });
    current = { path, server };
    guard({ path });
    server.listen(path).unref();
  };

  listenIfNeeded();
  onPulse(listenIfNeeded);
  jobs.onChange(() => {
    if (!hasWarned) listenIfNeeded();
  });
  jobs.closing.addEventListener('abort', () => current?.server.close());
  process.on('exit', () => {
    if (!current) return;
    const { path } = current;
    ifWritable(() => rmSync(path, { force: true }));
    ifWritable(() => rmdirSync(dirname(path)));
  });
}
