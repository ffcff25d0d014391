import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ruleFor, RULES } from '../../../source/run/own-writes/rules.js';
import { PROJECT } from '../../helpers/program.js';

const run = { number: 3, depth: 1, startedAt: 0, isOpenEnded: false };

/** By default, a file that is modified during the job's own run. */
function ruleOf({ change = {}, ...facts }) {
  const own = { history: {}, run, author: run, isByThisJob: true, isNewToChain: false, wasUndoneInLastRun: false };
  return ruleFor({ ...own, ...facts, change: { path: '/a', kind: 'modified', at: 50, ...change } }).name;
}

const deepIn = (depth) => ({ run: { ...run, depth } });

const CASES = [
  ['made by an earlier job', { change: { neighbour: { ...run, relation: 'earlier' } }, ...deepIn(30) }],
  ['beside worktrees', { change: { isBesideWorktrees: true }, author: undefined }],
  ['follows each run', { author: undefined, following: { count: 4, isGrowing: true } }],
  ['made while idle', { change: { sameBytes: 'touched' }, author: undefined }],
  ['temporary file', { change: { isTemporary: true, wasUndone: true } }],
  ['build product', { change: { isBuildProduct: true } }],
  ['same bytes', { change: { sameBytes: 'rewritten' } }],
  ['undone in each run', { change: { wasUndone: true }, wasUndoneInLastRun: true }],
  ['own install', { change: { isInstall: true }, wasUndoneInLastRun: true }],
  ['kept open', { change: { isOpenInRun: true } }],
  ['known output', { history: { role: 'output' } }],
  ['chain too long', deepIn(5)],
  ['end of a chain', { history: { role: 'source' }, ...deepIn(19) }],
  ['made during a run', deepIn(4)],
];

test.each(CASES)('%s', (name, facts) => {
  expect(ruleOf(facts)).toBe(name);
});

test.each([
  ['an edit that is undone during one run', { change: { wasUndone: true, sameBytes: 'rewritten' } }],
  [
    'a source file that is edited and put back in run after run',
    { change: { wasUndone: true }, wasUndoneInLastRun: true, history: { role: 'source' } },
  ],
  ['the sixteenth save in a row', { history: { role: 'source' }, ...deepIn(16) }],
  ["another job's temporary file", { change: { isTemporary: true }, isByThisJob: false }],
])('%s causes a run', (_, facts) => {
  expect(ruleOf(facts)).toBe('made during a run');
});

test('the tests and the manual list the same rules, in their order', () => {
  const manual = readFileSync(join(PROJECT, 'docs/watching.md'), 'utf8');
  const listed = [...manual.matchAll(/^\| ([a-z ]+?) +\| (runs|waits|held|dropped) /gm)].map(([, name]) => name);
  const names = RULES.map(({ name }) => name);
  expect([CASES.map(([name]) => name), listed]).toEqual([names, names]);
});
