import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { reduce } from '../../../source/run/schedule/debounce.js';
import { initialState } from '../../../source/run/schedule/state.js';

const DEFAULTS = { stabilizationMs: 200, restartPolicy: 'never', postpone: false, once: false };

/** Plays inputs against the reducer with a simulated clock, watcher and command, until nothing more is due. */
function simulate(
  settings,
  inputs,
  { runMs = 100, stopMs = 20, answerMs = 50, until = 60_000, hasPassed = false } = {},
) {
  const spec = { ...DEFAULTS, ...settings };
  const log = [];
  let state = initialState(spec);
  let queue = [{ time: 0, type: 'begin' }, ...inputs.map((input) => ({ at: input.time, ...input }))];
  const replace = (type, event) =>
    (queue = [...queue.filter((queued) => queued.type !== type), ...(event ? [event] : [])]);
  while (queue.length > 0) {
    const event = queue.sort((one, other) => one.time - other.time).shift();
    const { time } = event;
    if (time > until) break;
    const { effect, wakeAt, state: next } = reduce(spec, state, event, time);
    state = next;
    log.push(event, ...(effect ? [{ ...effect, type: `do-${effect.type}`, time, paused: state.paused }] : []));
    if (wakeAt !== undefined) expect(wakeAt).toBeGreaterThan(time);
    replace('tick', wakeAt === undefined ? undefined : { type: 'tick', time: wakeAt });
    if (effect?.type === 'start') replace('ended', { type: 'ended', time: time + runMs, hasPassed });
    if (effect?.type === 'stop') replace('ended', { type: 'ended', time: time + stopMs });
    if (effect?.type === 'sample') queue.unshift({ type: 'observed', seen: { ...state.phase.seen, at: time }, time });
    if (effect?.type === 'catch-up') queue.push({ type: 'caught-up', ticket: effect.ticket, time: time + answerMs });
  }
  const times = (type) => log.filter((entry) => entry.type === type).map(({ time }) => time);
  return {
    log,
    state,
    spec,
    starts: times('do-start'),
    stops: times('do-stop'),
    samples: times('do-sample'),
    hasTimer: queue.length > 0,
  };
}

const changes = (...times) => times.map((time) => ({ type: 'change', time }));

describe('for any order of events', () => {
  const optional = (min, max) => fc.option(fc.integer({ min, max }), { nil: undefined });
  const settings = fc.record({
    stabilizationMs: fc.constantFrom(0, 20, 200, 900),
    maxWaitMs: optional(0, 900),
    timeoutMs: optional(1, 900),
    restartPolicy: fc.constantFrom('always', 'never'),
    postpone: fc.boolean(),
  });
  const input = fc.record({
    type: fc.constantFrom('change', 'change', 'change', 'gap', 'rerun', 'stop', 'pause'),
    time: fc.integer({ min: 1, max: 4000 }),
    paused: fc.boolean(),
  });
  const world = fc.record({ runMs: fc.integer({ min: 1, max: 900 }), stopMs: fc.nat(300), answerMs: fc.nat(600) });
  const holds = (check) => () =>
    fc.assert(
      fc.property(
        settings,
        fc.array(input, { maxLength: 25, size: 'max' }),
        world,
        (...args) => void check(simulate(...args)),
      ),
      { numRuns: 500 },
    );

  test(
    'runs never overlap',
    holds(({ log }) => {
      const order = log.flatMap(({ type }) => ({ 'do-start': 'S', 'do-stop': 'x', ended: 'E' })[type] ?? []).join('');
      expect(order).toMatch(/^(Sx?E)*$/);
    }),
  );

  test(
    'every change is followed by a run that starts after it, unless paused',
    holds(({ log, state }) => {
      const unanswered = log.slice(log.findLastIndex(({ type }) => type === 'do-start') + 1);
      const isOwed = unanswered.some(({ type }) => type === 'change' || type === 'gap');
      expect(state.phase.name).toBe(isOwed ? 'settling' : 'idle');
      expect(isOwed && !state.paused).toBe(false);
    }),
  );

  test(
    'no run starts inside the quiet period or while paused, unless asked for',
    holds(({ log, spec }) => {
      let [pending, since] = [[], undefined];
      for (const { type, time, cause, paused } of log) {
        if (type === 'change') pending.push(time);
        if (type === 'change' || type === 'gap') since ??= time;
        if (type !== 'do-start') continue;
        const isExcused = cause === 'manual' || time >= since + spec.maxWaitMs;
        expect(paused && cause !== 'manual').toBe(false);
        if (!isExcused && pending.length > 0)
          expect(time).toBeGreaterThanOrEqual(pending.at(-1) + spec.stabilizationMs);
        [pending, since] = [[], undefined];
      }
    }),
  );

  test(
    'no timer is left ticking at the end',
    holds(({ hasTimer }) => expect(hasTimer).toBe(false)),
  );
});

test('a burst of any length gives one run, exactly when it has settled', () => {
  const burst = Array.from({ length: 100 }, (_, index) => 1000 + index * 150);
  expect(simulate({}, changes(...burst)).starts).toEqual([0, burst.at(-1) + 200]);
});

test('a change that arrives late counts from when it happened', () => {
  expect(simulate({}, [...changes(1000), { type: 'change', at: 1140, time: 1190 }]).starts).toEqual([0, 1340]);
});

test('changes during a run give exactly one more run after it', () => {
  expect(simulate({}, changes(100, 400, 700), { runMs: 2000 }).starts).toEqual([0, 2050]);
});

test('with restart, a change stops the run, and the next waits for it to end', () => {
  expect(simulate({ restartPolicy: 'always' }, changes(100), { runMs: 5000, stopMs: 1000 })).toMatchObject({
    stops: [100],
    starts: [0, 1150],
  });
});

test('max-wait bounds the delay that constant changes cause', () => {
  expect(simulate({ maxWaitMs: 500 }, changes(1000, 1150, 1300, 1450, 1600)).starts).toEqual([0, 1500, 1800]);
});

test('the interval counts from the end of a run', () => {
  expect(simulate({ intervalMs: 500 }, [], { until: 1500 }).starts).toEqual([0, 600, 1200]);
});

test('postpone skips only the first run', () => {
  expect(simulate({ postpone: true }, changes(1000)).starts).toEqual([1200]);
});

test.each([
  ['not after a pass', { runMs: 1000, hasPassed: true }, undefined],
  ['soon after a failure', { runMs: 1000, hasPassed: false }, 250],
  ['after a pass if it does not end', { runMs: 7000, hasPassed: true }, 5000],
])("a monitor's later run has its processes sampled: %s", (_, world, expectedMs) => {
  const { starts, samples } = simulate({ intervalMs: 1000 }, [], { ...world, until: 2 * world.runMs + 1000 });
  const first = samples.find((time) => time > starts[1]);
  expect(starts).toHaveLength(2);
  expect(first && first - starts[1]).toBe(expectedMs);
});
