import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reduce } from '../../../source/run/schedule/debounce.js';
import { healthForLaterJobs, healthOf, worstOf } from '../../../source/run/schedule/health.js';
import { NO_SAMPLE, NO_SIGNS } from '../../../source/run/schedule/observation.js';
import { initialState } from '../../../source/run/schedule/state.js';

const graph = fc.array(
  fc.record({
    needs: fc.uniqueArray(fc.nat(5), { maxLength: 2 }),
    isServer: fc.boolean(),
    restart: fc.boolean(),
    stabilizationMs: fc.constantFrom(0, 200),
    maxWaitMs: fc.constantFrom(undefined, 100),
    runMs: fc.integer({ min: 1, max: 700 }),
    /** It fails on the saves whose number divides by this. */
    failsEvery: fc.constantFrom(2, 3, 99, 99),
  }),
  { minLength: 2, maxLength: 6 },
);
const input = fc.record({
  type: fc.constantFrom('save', 'save', 'save', 'rerun', 'stop'),
  job: fc.nat(5),
  time: fc.nat(5000),
  lateMs: fc.array(fc.nat(40), { minLength: 6, maxLength: 6 }),
});

/** Every job watches every file, and hears of a save up to 40 ms late. Catching up takes 50. */
function simulate(shapes, inputs, onStart = () => undefined) {
  const jobs = shapes.map((shape, index) => {
    const earlier = [...new Set(shape.needs.filter((other) => other < index))];
    const spec = {
      ...shape,
      ready: shape.isServer ? 'up' : undefined,
      restartPolicy: shape.restart || shape.isServer ? 'always' : 'never',
      after: earlier.length > 0 ? earlier : undefined,
    };
    return { ...shape, index, earlier, spec, state: initialState(spec), runs: [] };
  });
  let [queue, saves] = [[], 1];
  const plan = (job, time, event) => queue.push({ job, time, event });
  const cancel = (job, ...types) =>
    (queue = queue.filter((item) => item.job !== job || !types.includes(item.event.type)));
  const dispatch = (job, event, time) => {
    const seen = {
      ...NO_SIGNS,
      ...NO_SAMPLE,
      ...job.state.phase.seen,
      at: time,
      ...(event.type === 'ready' && { isReady: true }),
    };
    const isLook = event.type === 'ready' || event.type === 'sample';
    const { state, effect, wakeAt } = reduce(job.spec, job.state, isLook ? { type: 'observed', seen } : event, time);
    job.state = state;
    if (event.type === 'ended') job.isRunning = false;
    cancel(job, 'tick');
    if (wakeAt !== undefined) plan(job, wakeAt, { type: 'tick' });
    if (effect?.type === 'sample') plan(job, time, effect);
    if (effect?.type === 'catch-up') plan(job, time + 50, { type: 'caught-up', ticket: effect.ticket });
    if (effect?.type === 'stop') {
      cancel(job, 'ended', 'ready');
      plan(job, time + 20, { type: 'ended', hasPassed: false });
    }
    if (effect?.type === 'start') {
      onStart(job, effect.cause, jobs);
      const hasPassed = saves % job.failsEvery !== 0;
      job.runs.push(saves);
      job.isRunning = true;
      plan(job, time + job.runMs, job.isServer && hasPassed ? { type: 'ready' } : { type: 'ended', hasPassed });
    }
    for (const later of jobs.filter(({ earlier }) => earlier.includes(job.index))) {
      const health = worstOf(later.earlier.map((index) => healthForLaterJobs(jobs[index].spec, jobs[index].state)));
      if (health !== later.state.upstream) dispatch(later, { type: 'upstream', health }, time);
    }
  };
  for (const job of jobs) plan(job, -1, { type: 'begin' });
  for (const { type, job, time, lateMs } of inputs) plan(jobs[job % jobs.length], time, { type, lateMs });
  for (let steps = 0; queue.length > 0; steps++) {
    expect(steps).toBeLessThan(5000);
    const { job, time, event } = queue.sort((one, other) => one.time - other.time).shift();
    if (event.type !== 'save') dispatch(job, event, time);
    else if (++saves) for (const one of jobs) plan(one, time + event.lateMs[one.index], { type: 'change', at: time });
  }
  return { jobs, saves };
}

test('no job starts on an earlier one that is running, due to run or failed, and no runs of a job overlap', () => {
  const onStart = (job, cause, jobs) => {
    expect(job.isRunning).toBeFalsy();
    for (const { state, isRunning } of cause === 'manual' ? [] : job.earlier.map((index) => jobs[index])) {
      expect(state.phase.pending).toBeUndefined();
      expect(isRunning ? state.phase.name === 'up' : state.hasPassed).toBe(true);
    }
  };
  fc.assert(
    fc.property(graph, fc.array(input, { maxLength: 12 }), (shapes, inputs) => void simulate(shapes, inputs, onStart)),
  );
});

test('when all is quiet, every job has run on the last save or is kept from it by an earlier one', () => {
  fc.assert(
    fc.property(graph, fc.array(input, { maxLength: 12 }), (shapes, inputs) => {
      const { jobs, saves } = simulate(shapes, inputs);
      for (const { runs, spec, state, earlier } of jobs) {
        const isBlocked = earlier.some((index) => healthOf(jobs[index].spec, jobs[index].state) === 'bad');
        expect(healthOf(spec, state)).not.toBe('pending');
        if (runs.at(-1) !== saves) expect([isBlocked, healthOf(spec, state)]).toEqual([true, 'bad']);
      }
    }),
  );
});

test('one save gives each job exactly one run', () => {
  fc.assert(
    fc.property(graph, input, (shapes, { lateMs }) => {
      const passing = shapes.map((shape) => ({ ...shape, failsEvery: 99 }));
      const { jobs } = simulate(passing, [{ type: 'save', job: 0, time: 60_000, lateMs }]);
      expect(jobs.map(({ runs }) => runs)).toEqual(jobs.map(() => [1, 2]));
    }),
  );
});
