import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BASELINE, isInstalled, TRACKIT } from './entrants.js';
import { makeLog, makeRepository, makeTree } from './fixtures.js';
import { median, medians, probe } from './probe.js';

const GRAPH = ['git', 'log', '--graph', '--all', '--oneline'];
const COMMIT = ['-c', 'user.name=T', '-c', 'user.email=t@example.com', 'commit', '-q', '--allow-empty', '-m'];

/** The graph, the monitor and a pipe, beside tig, watch, less and the baseline, as far as those are there. */
export async function* views() {
  const wanted = [graph, monitor, pipe].filter(({ name }) => name.includes(process.env.ONLY ?? ''));
  for (const part of wanted) yield* part();
}

async function* graph() {
  const tree = makeRepository(200_000);
  const ours = await followHistory([...TRACKIT, ...GRAPH], tree, true);
  const old = BASELINE && (await followHistory([...BASELINE, ...GRAPH], tree, false));
  const tig = isInstalled('tig') ? await probe(['tig', '--all'], tree, cpuUntilIdle) : undefined;
  const start = (build) => () =>
    probe([...build, ...GRAPH], tree, async (run) => (await run.painted('NEWEST')) - run.startedAt);
  const [startMs, oldStartMs] = await medians(21, [TRACKIT, BASELINE].filter(Boolean).map(start));
  yield ['graph: start to the first commit', startMs, 'ms', oldStartMs, 'the baseline', 1.15];
  yield ['graph: CPU until it is idle', ours.idleCpuMs, 'ms', tig, 'tig', 0.33];
  yield ['graph: CPU for a new commit', ours.commitCpuMs, 'ms', old?.commitCpuMs, 'the baseline', 0.2];
  yield ['graph: memory after three commits', ours.mebibytes, 'MiB', old?.mebibytes, 'the baseline', 0.8];
  yield ['graph: Enter to the diff', ours.openMs, 'ms', oldStartMs, "the baseline's start", 0.5];
}

async function followHistory(argv, tree, opensCommits) {
  const git = (...args) => execFileSync('git', args, { cwd: tree });
  return probe(argv, tree, async (run) => {
    const idleCpuMs = await cpuUntilIdle(run);
    const [openMs] = opensCommits ? await medians(9, [() => openCommit(run)]) : [];
    const costs = [];
    for (const subject of ['ONE', 'TWO', 'THREE']) {
      const [before, painted] = [run.familyCpuMs(), run.painted(subject)];
      git(...COMMIT, subject);
      await painted;
      costs.push((await cpuUntilIdle(run)) - before);
    }
    const mebibytes = run.familyMebibytes();
    git('reset', '-q', '--hard', 'HEAD~3');
    return { idleCpuMs, openMs, commitCpuMs: median(costs), mebibytes };
  });
}

async function openCommit(run) {
  const [painted, pressedAt] = [run.painted('BODY'), performance.now()];
  run.type('\r');
  const time = (await painted) - pressedAt;
  run.type('q');
  await sleep(300);
  return time;
}

async function cpuUntilIdle(run) {
  for (let before = -Infinity; ;) {
    await sleep(1000);
    const now = run.familyCpuMs();
    if (now - before <= 10) return now;
    before = now;
  }
}

async function* monitor() {
  const entrants = {
    ours: [...TRACKIT, '--diff'],
    old: BASELINE && [...BASELINE, '--diff'],
    watch: isInstalled('watch') && ['watch', '-d'],
  };
  const present = Object.entries(entrants).filter(([, argv]) => argv);
  const measures = present.map((entrant) => () => cpuOfMonitorRun(entrant[1]));
  const { ours, old, watch } = Object.fromEntries((await medians(3, measures)).map((ms, at) => [present[at][0], ms]));
  yield ['monitor: CPU for a run', ours, 'ms', old, 'the baseline', 0.8];
  if (watch) yield ['  watch', watch, 'ms', ours, 'trackit'];
}

/** A table of 200 rows and a line that changes, five times a second. */
function cpuOfMonitorRun(argv) {
  const tree = makeTree();
  const row = (_, index) => `pod-${String(index).padEnd(6)} 1/1   Running   ${index % 7}\n`;
  writeFileSync(join(tree, 'table'), Array.from({ length: 200 }, row).join(''));
  const runs = () => statSync(join(tree, 'runs')).size;
  return probe([...argv, '-n', '0.2', 'echo >> runs; date +%N; cat table'], tree, async (run) => {
    await sleep(8000);
    const [cpuBefore, runsBefore] = [run.familyCpuMs(), runs()];
    await sleep(20_000);
    return (run.familyCpuMs() - cpuBefore) / (runs() - runsBefore);
  });
}

async function* pipe() {
  const [tree, log] = [makeTree(), makeLog(1_000_000)];
  const timeOf = (argv) => () =>
    probe(['bash', '-c', 'exec "$@" < <(cat "$0")', log, ...argv], tree, async (run) => {
      return (await run.painted('LAST')) - run.startedAt;
    });
  const readers = [[...TRACKIT, '-f'], ...(isInstalled('less') ? [['less', '-R', '+G']] : [])];
  const [ours, less] = await medians(9, readers.map(timeOf));
  yield ['pipe: the last of a million lines', ours, 'ms', less, 'less +G', 0.5];
}
