import { spawn } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, CLI, COUNT, ESBUILD, expectRuns, isAlive } from '../helpers/program.js';

// These take the program down its macOS paths on any system. They prove trackit's side only, and not the kernel's.
const AS_MACOS = `--import=data:text/javascript,Object.defineProperty(process,'platform',{value:'darwin'})`;

/** Answers the questions that trackit puts to `ps` from /proc, in the form that macOS has. */
const PS = String.raw`#!${process.execPath}
const fs = require('fs');
const wanted = process.argv.includes('-p') ? [process.argv.at(-1)] : fs.readdirSync('/proc').filter(Number);
for (const pid of wanted) {
  try {
    const [, name, state, parent, group] = /\((.*)\) (\S) (\d+) (\d+)/.exec(fs.readFileSync('/proc/' + pid + '/stat', 'utf8'));
    const [day, date, month, year, time] = fs.statSync('/proc/' + pid).mtime.toUTCString().split(/,? /);
    if (process.argv[2].includes('E')) console.log(pid, name, fs.readFileSync('/proc/' + pid + '/environ', 'utf8').replace(/[\0\n]/g, ' '));
    else if (process.argv.includes('args=')) console.log(fs.readFileSync('/proc/' + pid + '/cmdline', 'utf8').replaceAll('\0', ' '));
    else console.log(pid, parent, group, state, '0:00.00', day, month, date, time, year, name);
  } catch {}
}`;

function startAsMacos(folder, args, ps = PS) {
  if (process.platform === 'linux' || ps !== PS) folder.write('../bin/ps', ps, 0o755);
  const env = { ...process.env, PATH: `${folder.resolve('../bin')}:${process.env.PATH}` };
  const child = spawn(process.execPath, [AS_MACOS, CLI, ...args], { cwd: folder.path, env });
  const run = { child, stdout: '', stderr: '', exited: new Promise((resolve) => child.on('close', resolve)) };
  child.stdout.on('data', (bytes) => (run.stdout += bytes));
  child.stderr.on('data', (bytes) => (run.stderr += bytes));
  onTestFinished(() => child.kill() && run.exited);
  return run;
}

test('a large write to a pipe arrives whole', async () => {
  const run = startAsMacos(makeFolder(), ['--once', 'dd if=/dev/zero bs=64k count=4 2> /dev/null']);
  expect([await run.exited, run.stdout.length]).toEqual([0, 2 ** 18]);
});

test('a run is stopped even where ps is refused', async () => {
  const run = startAsMacos(
    makeFolder(),
    ['--once', '--timeout', '500', 'sleep 30; echo outlived'],
    '#!/bin/sh\nexit 1\n',
  );
  expect([await run.exited, run.stdout]).toEqual([124, '']);
});

test('a child with a process group of its own is stopped', async () => {
  const folder = makeFolder();
  const run = startAsMacos(folder, ['--once', 'bash', '-c', 'set -m; sleep 99 > /dev/null 2>&1 & echo $! > ../pid']);
  await run.exited;
  await expect.poll(() => isAlive(folder.read('../pid').trim())).toBe(false);
});

test('a question sees a change of mode', async () => {
  const folder = makeFolder({ 't.sh': 'true\n' });
  startAsMacos(folder, [`${COUNT} ./t.sh`]);
  await expectRuns(folder, 1);
  folder.sh('chmod +x t.sh');
  expect((await ask(folder)).status).toBe(0);
});

test('a port that lsof names makes a server', async () => {
  const folder = makeFolder();
  folder.write('../bin/lsof', '#!/bin/sh\nfor pids; do :; done; printf "p${pids%%,*}\\nf20\\nn*:3000\\n"', 0o755);
  const run = startAsMacos(folder, [`${COUNT} sleep 999`]);
  await expect.poll(() => run.stderr).toContain('trackit: up');
  folder.write('saved', '');
  await expect.poll(() => folder.lines('../runs')).toHaveLength(2);
});

test.each([
  ['a known tool', ['--once', ESBUILD, 'a.js', '--outdir=../out', '--watch=forever']],
  ['a server', ['--once', '--server', 'sleep', '999']],
])('%s has its verdict, also where ps is refused', async (_, args) => {
  for (const ps of [PS, '#!/bin/sh\nexit 1\n']) {
    expect(await startAsMacos(makeFolder({ 'a.js': '' }), args, ps).exited).toBe(0);
  }
});

test('an lsof that hangs holds up nothing, and is ended with trackit', async () => {
  const folder = makeFolder();
  folder.write('../bin/lsof', '#!/bin/sh\necho $$ >> ../pids; exec sleep 999', 0o755);
  expect(await startAsMacos(folder, ['--once', '--server', 'sleep', '999']).exited).toBe(0);
  await expect.poll(() => new Set(folder.lines('../pids').map(isAlive))).toEqual(new Set([false]));
});

test('a space in its path hides no tool', async () => {
  const folder = makeFolder({ 'a.js': '' });
  folder.sh(`mkdir 'my tools'; ln -s ${ESBUILD} 'my tools/esbuild'`);
  const args = [
    '--once',
    '--timeout',
    '30000',
    folder.resolve('my tools/esbuild'),
    'a.js',
    '--outdir=../out',
    '--watch',
  ];
  expect(await startAsMacos(folder, args).exited).toBe(0);
});
