import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BASELINE, TRACKIT } from './entrants.js';
import { coreShare, logging } from './everyday.js';
import { makeLog, makeTree } from './fixtures.js';
import { medians, probe } from './probe.js';
import { keyToFrame } from './speed.js';

const BURST_FILES = 2000;

/** This build beside the one whose cli.js `BASELINE` names. `ONLY` picks the rows that hold a word. */
export async function* baseline() {
  if (!BASELINE) {
    console.log('left out: set BASELINE to the dist/cli.js of an older build');
    return;
  }
  const builds = [TRACKIT, BASELINE];
  for (const [, cli] of builds) removeCodeCaches(dirname(cli));
  const log = makeLog(1_000_000);
  const head = `head -n 5000 '${log}'`;
  const races = [
    ['start to first output', 'ms', 41, 1.15, (build) => timeUntil(build, ['-t.', '-c', 'cat file'], 'FIRST')],
    ['a million lines by pipe', 'ms', 41, 1.15, (build) => timeUntil(build, ['-f', '-c', `cat '${log}'`], 'LAST')],
    ['a million lines on a pty', 'ms', 9, 1.15, (build) => timeUntil(build, ['-f', 'cat', log], 'LAST')],
    ['a key to its frame', 'ms', 7, 1.3, (build) => scrolling(build, ['-c', `cat '${log}'`], 'ms')],
    ['bytes for a scrolled line', 'bytes', 1, 1.1, (build) => scrolling(build, ['-c', `cat '${log}'`], 'bytes')],
    ['10 log lines a second', '% core', 1, 1.3, (build) => coreShare(serving(build), logging(10))],
    ['100 log lines a second', '% core', 1, 1.3, (build) => coreShare(serving(build), logging(100))],
    ['two panes: a key to its frame', 'ms', 7, 1.3, (build) => scrolling(build, twice(head), 'ms')],
    ['two panes: a scrolled line', 'bytes', 1, 1.1, (build) => scrolling(build, twice(head), 'bytes')],
    ['two panes: 10 log lines a second', '% core', 1, 1.3, (build) => coreShare(servingTwice(build), logging(10))],
    ['two panes: 100 log lines a second', '% core', 1, 1.3, (build) => coreShare(servingTwice(build), logging(100))],
    ['memory when idle', 'MiB', 1, 1.15, idleMemory],
    ['2,000 changed files, 4 jobs, CPU', 'ms', 5, 1.15, (build) => cpuOfBurst(build, 4)],
    ['2,000 changed files, 40 jobs, CPU', 'ms', 5, 1.15, (build) => cpuOfBurst(build, 40)],
  ].filter(([what]) => what.includes(process.env.ONLY ?? ''));
  for (const [what, unit, rounds, target, measure] of races) {
    const [ours, theirs] = await medians(
      rounds,
      builds.map((build) => () => measure(build)),
    );
    yield [what, ours, unit, theirs, 'the baseline', target];
  }
}

/** A cache holds whatever has run before, and a larger one takes longer to load. So both builds begin alike. */
function removeCodeCaches(folder) {
  for (const name of readdirSync(folder)) if (name.endsWith('.cache')) rmSync(join(folder, name));
}

function timeUntil(build, args, text) {
  return probe([...build, ...args], makeTree(), async (run) => (await run.painted(text)) - run.startedAt);
}

function serving(build) {
  return (command) => [...build, '--server', command];
}

/** Two jobs in columns. */
function twice(command) {
  return ['--split', '--run', command, '--run', `${command} # again`];
}

function servingTwice(build) {
  return (command) => [...build, '--server', ...twice(command)];
}

function scrolling(build, args, unit) {
  return probe([...build, ...args], makeTree(), async (run) => {
    await run.painted('success');
    await sleep(1500);
    let presses = 0;
    const before = run.bytes();
    const time = await keyToFrame(run, () => (presses++, ['j', /help/]));
    return unit === 'ms' ? time : (run.bytes() - before) / presses;
  });
}

function idleMemory(build) {
  return probe([...build, '-t.', '-c', 'cat file'], makeTree(), async (run) => {
    await sleep(15_000);
    return run.mebibytes();
  });
}

function cpuOfBurst(build, jobCount) {
  const tree = makeTree();
  const job = (_, index) => `[jobs.j${index}]\ncommand = "cat f${BURST_FILES - 1} || cat file"\n`;
  writeFileSync(join(tree, 'trackit.toml'), Array.from({ length: jobCount }, job).join(''));
  return probe(build, tree, async (run) => {
    await run.painted('FIRST');
    await sleep(4000);
    const before = run.cpuMs();
    const painted = run.painted('zzzzz');
    for (let index = 0; index < BURST_FILES; index++) writeFileSync(join(tree, `f${index}`), 'zzzzz\n');
    await painted;
    await sleep(3000);
    return run.cpuMs() - before;
  });
}
