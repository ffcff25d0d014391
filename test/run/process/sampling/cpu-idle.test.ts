import { expect, test } from 'vitest';
import { CpuIdleMeter } from '../../../../source/run/process/sampling/cpu-idle.js';

/** Looks twice a second for so long, and returns what the last sample concludes. */
function after(seconds, sampleAt) {
  const meter = new CpuIdleMeter();
  const times = Array.from({ length: 2 * seconds + 1 }, (_, index) => index * 500);
  return times.map((at) => meter.add({ at, cpuMs: 0, isBusy: false, isServing: true, ...sampleAt(at) })).at(-1);
}

test('rest is counted from when the work ended', () => {
  expect(after(5, (at) => ({ cpuMs: Math.min(at, 2000) })).cpuIdleMs).toBe(3000);
});

test('a process that waits for a processor is not at rest, however little time it gets', () => {
  expect(after(5, () => ({ isBusy: true })).cpuIdleMs).toBe(0);
});

test.each([
  ['has only served', 30, () => ({}), 30_000],
  ['works a little now and then', 31, (at) => ({ cpuMs: 200 * Math.floor(at / 5000) }), 28_000],
  ['has begun to serve later', 30, (at) => ({ isServing: at > 0 }), 29_500],
  ['runs its tests', 60, (at) => ({ cpuMs: Math.min(at, 59_000) / 2 }), 1000],
])('the time for which a command that %s has served', (_, seconds, sampleAt, servedMs) => {
  expect(after(seconds, sampleAt).servedMs).toBe(servedMs);
});
