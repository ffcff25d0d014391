import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import pty from '@lydell/node-pty';

const TIMEOUT_MS = 60_000;
const MS_PER_TICK = 10;

// NODE_EXTRA_CA_CERTS alone can treble the time that Node takes to start.
export const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

/** Runs a program on a pty of 200 by 50 for as long as `use` takes, and watches it from outside. */
export async function probe([program, ...args], cwd, use) {
  const startedAt = performance.now();
  const child = pty.spawn(program, args, { name: 'xterm-256color', cols: 200, rows: 50, cwd, env });
  const exited = new Promise((resolve) => child.onExit(resolve));
  let bytes = 0;
  child.onData((data) => (bytes += data.length));
  try {
    return await use({
      startedAt,
      type: (keys) => child.write(keys),
      bytes: () => bytes,
      painted: (pattern) => painted(child, pattern),
      received: (count) => new Promise((resolve) => child.onData(() => bytes >= count && resolve(performance.now()))),
      peakMebibytes: () => memoryOf(child.pid, 'VmHWM'),
      mebibytes: () => memoryOf(child.pid, 'VmRSS'),
      cpuMs: () => cpuMs(child.pid),
      familyCpuMs: () => sumOver(familyOf(child.pid), cpuMsWithEndedChildren),
      familyMebibytes: () => sumOver(familyOf(child.pid), proportionalMebibytes),
      wakeUps: () => wakeUps(child.pid),
    });
  } finally {
    child.kill('SIGTERM');
    await Promise.race([exited, sleep(4000, undefined, { ref: false }).then(() => child.kill('SIGKILL'))]);
  }
}

/** The time at which text that matches next reaches the terminal. */
function painted(child, pattern) {
  return new Promise((resolve, reject) => {
    let seen = '';
    const timer = setTimeout(() => reject(new Error(`never saw ${pattern}`)), TIMEOUT_MS);
    const listener = child.onData((data) => {
      const now = performance.now();
      seen = seen.slice(-4096) + data;
      if (!stripVTControlCharacters(seen).match(pattern)) return;
      clearTimeout(timer);
      listener.dispose();
      resolve(now);
    });
  });
}

function memoryOf(pid, field) {
  return parseInt(readFileSync(`/proc/${pid}/status`, 'utf8').split(`${field}:`)[1]) / 1024;
}

/** Of all threads of the process itself. */
function cpuMs(pid) {
  const nanoseconds = (task) => parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8'));
  return readdirSync(`/proc/${pid}/task`).reduce((total, task) => total + nanoseconds(task) / 1e6, 0);
}

function familyOf(pid) {
  const children = (task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? [];
  return [pid, ...unlessGone(() => readdirSync(`/proc/${pid}/task`).flatMap(children), []).flatMap(familyOf)];
}

/** Pages that several processes share count once. */
function proportionalMebibytes(pid) {
  return Number(/Pss:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0) / 1024;
}

function sumOver(pids, measure) {
  return pids.reduce((total, pid) => total + unlessGone(() => measure(pid), 0), 0);
}

function unlessGone(read, fallback) {
  try {
    return read();
  } catch (error) {
    if (error.code !== 'ENOENT' && error.code !== 'ESRCH') throw error;
    return fallback;
  }
}

function cpuMsWithEndedChildren(pid) {
  const ticks = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 15);
  return ticks.reduce((total, count) => total + count * MS_PER_TICK, 0);
}

/** Of the process and all below it. */
function wakeUps(pid) {
  return readdirSync(`/proc/${pid}/task`).reduce((total, task) => {
    const read = (name) => readFileSync(`/proc/${pid}/task/${task}/${name}`, 'utf8');
    const own = [...read('status').matchAll(/ctxt_switches:\s+(\d+)/g)].map((match) => Number(match[1]));
    return [...own, ...(read('children').match(/\d+/g) ?? []).map(wakeUps)].reduce((sum, count) => sum + count, total);
  }, 0);
}

export function median(values) {
  return values.toSorted((one, other) => one - other)[Math.floor(values.length / 2)];
}

/** The median of each measure. They take turns, so that a slow spell of the machine hits all alike. */
export async function medians(rounds, measures) {
  const samples = measures.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) samples[index].push(await measure(round));
  }
  return samples.map(median);
}
