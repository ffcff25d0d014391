import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TRACKIT } from './entrants.js';
import { makeLog, makeTree } from './fixtures.js';
import { medians, probe } from './probe.js';

/** Each prepares its work at a size, and returns a function that times it once. */
const WORKLOADS = [
  ['output', 100_000, 'lines', showOutput],
  ['search', 100_000, 'lines', search],
  ['diff', 100_000, 'lines', diff],
  ['finding a problem at the end', 100_000, 'lines', findProblem],
  ['launch to all passed', 10, 'jobs', manyJobs],
  ['start in a tree', 2000, 'folders', startInTree],
  ['burst, last file to screen', 2000, 'files', burst],
];

/** Ten times the work may cost ten times as much, and no more. */
export async function* scaling() {
  for (const [name, size, unit, prepare] of WORKLOADS) {
    const [small, large] = await medians(5, [prepare(size), prepare(size * 10)]);
    yield [`${name}: ${size} ${unit}`, small, 'ms'];
    yield ['  ten times that', large, 'ms', small, 'the smaller', 10];
  }
}

function showOutput(lines) {
  const argv = [...TRACKIT, '-fc', `cat ${makeLog(lines)}`];
  return () => probe(argv, makeTree(), async (run) => (await run.painted('LAST')) - run.startedAt);
}

function search(lines) {
  const argv = [...TRACKIT, '-c', `cat ${makeLog(lines)}`];
  return () =>
    probe(argv, makeTree(), async (run) => {
      await run.painted('success');
      return timeKeys(run, '/numbered 7\r', /matches \//);
    });
}

function diff(lines) {
  const argv = [
    ...TRACKIT,
    '-gc',
    `if [ -e ran ]; then cat ${makeLog(lines, true)}; else touch ran; cat ${makeLog(lines)}; fi`,
  ];
  return () =>
    probe(argv, makeTree(), async (run) => {
      await run.painted('count: 1');
      run.type(' ');
      await run.painted('count: 2');
      return timeKeys(run, 'd', `\\+${lines / 1000} -${lines / 1000}`);
    });
}

function findProblem(lines) {
  const argv = [...TRACKIT, '-c', `cat ${makeLog(lines)}; echo file:1:1: error: bad; exit 1`];
  return () =>
    probe(argv, makeTree(), async (run) => {
      const [endedAt, foundAt] = await Promise.all([run.painted('exit 1'), run.painted('1 error')]);
      return foundAt - endedAt;
    });
}

function manyJobs(count) {
  const tree = makeTree();
  const names = Array.from({ length: count - 1 }, (_, index) => `job${index}`);
  const last = `[jobs.last]\ncommand = "cat file"\nafter = ${JSON.stringify(names)}\n`;
  writeFileSync(join(tree, 'trackit.toml'), last + names.map((name) => `[jobs.${name}]\ncommand = "true"\n`).join(''));
  return () => probe(TRACKIT, tree, async (run) => (await run.painted('FIRST')) - run.startedAt);
}

function startInTree(folders) {
  const tree = makeTree(folders);
  return () =>
    probe([...TRACKIT, '-t.', '-c', 'cat file'], tree, async (run) => (await run.painted('FIRST')) - run.startedAt);
}

function burst(files) {
  return () => {
    const tree = makeTree();
    return probe([...TRACKIT, '-t.', '-c', 'echo "[$(ls | wc -l)]"'], tree, async (run) => {
      await run.painted('success');
      const seen = run.painted(`\\[ *${files + 1}]`);
      for (let index = 0; index < files; index++) writeFileSync(join(tree, `${index}`), '');
      const writtenAt = performance.now();
      return (await seen) - writtenAt;
    });
  };
}

async function timeKeys(run, keys, expected) {
  // The search for problems follows each run, and is not what is being timed.
  await sleep(1500);
  const [seen, pressedAt] = [run.painted(expected), performance.now()];
  run.type(keys);
  return (await seen) - pressedAt;
}
