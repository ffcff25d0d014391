import { expect, test } from 'vitest';
import { isCheck, mustRunAgain } from '../../../source/ask/server/choose.js';

const specOf = ({ roots = ['/shop'], intervalMs, isGitView } = {}) => ({
  name: 'test',
  command: { label: 'make', cwd: '/', envFiles: ['/shop/.env'], gitView: isGitView ? [] : undefined },
  watch: { roots: roots.map((path) => ({ path })) },
  schedule: { intervalMs },
});

test.each([
  ['task', {}, {}, false],
  ['task', {}, { isFresh: true }, true],
  ['watcher', {}, { isFresh: true }, true],
  ['server', {}, { isFresh: true }, false],
  ['task', { intervalMs: 1000 }, {}, true],
  ['task', {}, { names: ['test'] }, false],
  ['task', { roots: [] }, {}, false],
  ['task', { roots: [] }, { names: ['test'] }, true],
  ['task', { roots: [] }, { names: ['lint'] }, false],
  ['task', { roots: ['/shop/.env'] }, { command: { label: 'make', cwd: '/' } }, true],
  ['task', { roots: [] }, { command: { label: 'make', cwd: '/elsewhere' } }, false],
])('a %s with %j, asked with %j, runs again: %s', (kind, spec, question, expected) => {
  expect(mustRunAgain({ spec: specOf(spec), job: { kind } }, question)).toBe(expected);
});

test.each([
  [{}, true],
  [{ isGitView: true }, false],
  [{ roots: [] }, false],
  [{ roots: ['/shop/.env'] }, false],
])('a job with %j says whether the files are good: %s', (spec, expected) => {
  expect(isCheck(specOf(spec))).toBe(expected);
});
