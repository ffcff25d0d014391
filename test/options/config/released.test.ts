import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseCommandLine } from '../../../source/options/argv.js';
import { makePlan } from '../../../source/options/plan.js';

// The files hold every key of version 1 of their format, and are never edited.
const cwd = join(import.meta.dirname, 'released');
const planOf = (file) => makePlan(parseCommandLine(['--config', file]), { program: 'trackit', cwd, onTerminal: true });

test('a trackit.toml of version 1 opens whole', () => {
  const { jobs, plain, statusBar } = planOf('version-1.toml');
  expect([jobs.map(({ name }) => name), plain, statusBar]).toEqual([['all', 'words'], true, false]);
  expect(jobs[0]).toMatchObject({
    command: {
      program: '/bin/sh',
      args: ['-c', 'make all'],
      cwd: join(cwd, '..'),
      env: { TOP: '1', OWN: 'true' },
      pty: false,
      stdin: 'empty',
      stderr: false,
      stopSignal: 'SIGINT',
      stopTimeoutMs: 500,
    },
    watch: {
      roots: [{ kind: 'project' }, { kind: 'tree' }, { kind: 'folder' }],
      exclude: ['out'],
      include: ['src/**'],
      extensions: ['c', 'h'],
      pollMs: 250,
    },
    schedule: {
      stabilizationMs: 50,
      maxWaitMs: 900,
      intervalMs: 2500,
      timeoutMs: 60_000,
      restartPolicy: 'always',
      postpone: true,
      once: true,
    },
    display: {
      incremental: false,
      placement: 'tail',
      showRunning: true,
      wrap: true,
      diff: true,
      debug: true,
      notify: true,
      alwaysShow: true,
      maxOutputBytes: 2 ** 23,
      errorsFile: join(cwd, 'errors.err'),
    },
  });
  expect(jobs[1].command).toMatchObject({ program: 'ls', args: ['-l', 'a b'], stderr: false });
});

test('a codemonitor file of version 1 opens whole', () => {
  expect(planOf('version-1.codemonitor').jobs).toMatchObject([
    {
      name: 'tests',
      command: { program: 'sh', args: ['run tests', "it's"] },
      watch: { roots: [{ path: cwd, kind: 'tree' }], pattern: String.raw`\.hs$` },
      schedule: { restartPolicy: 'always' },
    },
    { name: 'omlint', watch: { pattern: '^[0-9]+' }, display: { alwaysShow: true, placement: 'tail', wrap: false } },
  ]);
});
