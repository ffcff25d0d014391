import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';

export const TRACKIT = [process.execPath, join(import.meta.dirname, '../dist/cli.js')];
/** The older build whose cli.js `BASELINE` names. The targets are set against commit 5312e48. */
export const BASELINE = process.env.BASELINE ? [process.execPath, resolve(process.env.BASELINE)] : undefined;

/** How each peer is told to run a shell command at the start and whenever `file` changes, with its default delay. */
const PEERS = {
  entr: (command) => ['sh', '-c', 'echo file | entr -n sh -c "$0"', command],
  reflex: (command) => ['reflex', '-d', 'none', '-s', '--', 'sh', '-c', command],
  nodemon: (command) => ['nodemon', '-q', '-w', 'file', '-x', command],
  chokidar: (command) => ['chokidar', 'file', '--silent', '--initial', '-c', command],
  watchexec: (command) => ['watchexec', '-q', '--', command],
};

export function installedPeers() {
  return Object.entries(PEERS).filter(([name]) => isInstalled(name));
}

export function isInstalled(name) {
  return spawnSync('sh', ['-c', `command -v ${name}`]).status === 0;
}
