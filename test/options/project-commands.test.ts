import { expect, test } from 'vitest';
import { commandsOfProject } from '../../source/options/project-commands.js';
import { makeFolder } from '../helpers/folder.js';

const manifest = (fields = {}) => JSON.stringify({ scripts: { test: 'jest' }, ...fields });

test.each([
  [{ '../pnpm-lock.yaml': '' }, 'npm'],
  [{ '../pnpm-lock.yaml': '', '.git/HEAD': '' }, 'npm'],
  [{ '../pnpm-lock.yaml': '', '../.git/HEAD': '' }, 'pnpm'],
  [{ '../pnpm-lock.yaml': '', '../.git/HEAD': '', 'package-lock.json': '{}' }, 'npm'],
  [{ 'yarn.lock': '' }, 'yarn'],
  [{ 'yarn.lock': '', 'package.json': manifest({ packageManager: 'pnpm@9.0.0' }) }, 'pnpm'],
])('beside %j the package manager is %s', async (files, manager) => {
  const [first] = await commandsOfProject(makeFolder({ 'package.json': manifest(), ...files }).path);
  expect(first).toEqual({ words: [manager, 'test'], isUsual: true });
});

test('a script that is no usual check comes last, and is marked so', async () => {
  const { path } = makeFolder({ 'package.json': manifest({ scripts: { deploy: 'x' } }), Makefile: 'all:' });
  expect(await commandsOfProject(path)).toEqual([
    { words: ['make'], isUsual: true },
    { words: ['npm', 'run', 'deploy'], isUsual: false },
  ]);
});
