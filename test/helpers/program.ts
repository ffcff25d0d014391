import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { listProcesses } from '../../source/run/process/process-table.js';

export const PROJECT = join(import.meta.dirname, '../..');
export const CLI = join(PROJECT, 'dist/cli.js');
export const CODEMONITOR = join(PROJECT, 'dist/codemonitor.js');

export const onLinux = test.runIf(process.platform === 'linux');

/** In front of a command, it lets `expectRuns` count the command's runs. */
export const COUNT = 'echo >> ../runs; ';
/** Holds a command until the test creates `../go`. */
export const GATE = 'until [ -e ../go ]; do sleep 0.02; done; ';

/** Exactly this many runs so far, and no more follow. */
export async function expectRuns(folder, count, file = '../runs') {
  await expect.poll(() => folder.lines(file).length).toBeGreaterThanOrEqual(count);
  await sleep(700);
  expect(folder.lines(file)).toHaveLength(count);
}

export function isAlive(pid) {
  return listProcesses().some((info) => info.pid === Number(pid));
}

export function runToEnd(folder, args, { program = CLI, ...options } = {}) {
  return spawnSync(program, args, { cwd: folder.path, encoding: 'utf8', ...options });
}

/** Starts the program without a terminal. */
export function startPlain(folder, args, options = {}) {
  const child = spawn(CLI, args, { cwd: folder.path, ...options });
  const exited = new Promise((resolve) => child.on('exit', resolve));
  const run = { child, exited, stdout: '', stderr: '' };
  child.stdout?.on('data', (bytes) => (run.stdout += bytes));
  child.stderr?.on('data', (bytes) => (run.stderr += bytes));
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  return run;
}
