import { execFile, spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { PAUSE_MS } from '../../source/run/loop-guard/moment.js';

export const PROJECT = join(import.meta.dirname, '../..');
export const CLI = join(PROJECT, 'dist/cli.js');
export const CODEMONITOR = join(PROJECT, 'dist/codemonitor.js');

export const TSC = join(PROJECT, 'node_modules/.bin/tsc');
export const ESBUILD = join(PROJECT, 'node_modules/.bin/esbuild');
export const VITE = join(PROJECT, 'node_modules/.bin/vite');

export const onLinux = test.runIf(process.platform === 'linux');

/** In front of a command, it lets `expectRuns` count the command's runs. */
export const COUNT = 'echo >> ../runs; ';
/** Holds a command until the test creates `../go`. */
export const GATE = 'until [ -e ../go ]; do sleep 0.05; done; ';

/** Waits for exactly this many runs. It does not show that no more follow. */
export async function awaitRuns(folder, count, file = '../runs') {
  await expect.poll(() => folder.lines(file).length).toBeGreaterThanOrEqual(count);
  expect(folder.lines(file)).toHaveLength(count);
}

/** Exactly this many runs, and no more follow: a question is answered only when every change has had its run. */
export async function expectRuns(folder, count, file = '../runs') {
  await awaitRuns(folder, count, file);
  const { stderr } = await ask(folder);
  expect(stderr).not.toContain('nobody to ask');
  expect(folder.lines(file)).toHaveLength(count);
}

/** The same where a question would cause a run or wait for one, as with a file that the command itself writes. */
export async function expectRunsUnasked(folder, count, file = '../runs') {
  await awaitRuns(folder, count, file);
  // A busy machine draws out the run and whatever follows it, and so it must draw out this wait too.
  await promisify(execFile)(CLI, ['--version']);
  // The loop guard may put a run off by its pause, and the quiet period comes on top.
  await sleep(PAUSE_MS + 700);
  expect(folder.lines(file)).toHaveLength(count);
}

/** It asks `ps` or the kernel, and not the program's own table, whose faults it would then share. Zombies are dead. */
export function isAlive(pid) {
  if (process.platform !== 'linux')
    return /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid]).stdout.toString().trim());
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${Number(pid)}/status`, 'utf8'));
  } catch {
    return false;
  }
}

/** Runs `trackit --wait`. */
export function ask(folder, args = [], cwd = '.', env = {}) {
  return new Promise((resolve) => {
    const options = { cwd: folder.resolve(cwd), env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
    execFile(CLI, ['--wait', ...args], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** The text of a trackit.toml. A job is its command, or a table of keys. */
export function configOf(jobs) {
  const tableOf = ([name, job]) => {
    const keys = Object.entries(typeof job === 'string' ? { command: job } : job);
    return `[jobs.${name}]\n${keys.map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`).join('')}`;
  };
  return Object.entries(jobs).map(tableOf).join('');
}

/** Each job's state in an answer that was asked for with `--json`. */
export function statesIn({ stdout }) {
  return Object.fromEntries(JSON.parse(stdout).jobs.map(({ name, state }) => [name, state]));
}

export function runToEnd(folder, args, { program = CLI, ...options } = {}) {
  // No timer of the test runner can end a call that blocks.
  return spawnSync(program, args, { cwd: folder.path, encoding: 'utf8', timeout: 100_000, ...options });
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
