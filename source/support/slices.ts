import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work, written as a generator that yields wherever it can be interrupted. */
export type Task<Result = void> = Generator<void, Result, void>;

const SLICE_MS = 5;
/** A task that is repeated for a growing output rests this many times as long as it took. */
const REST_FACTOR = 100;
const LONGEST_REST_MS = 2000;

/** Runs a task a few milliseconds at a time, so that keys and output are served in between. */
export async function inSlices<Result>(task: Task<Result>, signal?: AbortSignal): Promise<Result | undefined> {
  while (!signal?.aborted) {
    const step = runSlice(task);
    if (step.done) return step.value;
    await nextTurn();
  }
  return undefined;
}

function runSlice<Result>(task: Task<Result>): IteratorResult<void, Result> {
  const deadline = performance.now() + SLICE_MS;
  let step = task.next();
  while (!step.done && performance.now() < deadline) step = task.next();
  return step;
}

/** Runs one task at a time: starting another abandons the last. A short task is done before `run` returns. */
export class Background {
  #running: AbortController | undefined;
  #restsUntil = 0;
  #restTimer: NodeJS.Timeout | undefined;

  get isBusy(): boolean {
    return this.#running !== undefined;
  }

  /** Whether the last task is too recent to be repeated. If so, `onRested` is called when that has changed. */
  isResting(onRested: () => void): boolean {
    const restMs = this.#restsUntil - performance.now();
    clearTimeout(this.#restTimer);
    if (restMs > 0) this.#restTimer = setTimeout(onRested, restMs + 1);
    return restMs > 0;
  }

  run<Result>(task: Task<Result>, onDone: (result: Result) => void): void {
    this.cancel();
    const running = new AbortController();
    this.#running = running;
    let workedMs = 0;
    const proceed = (): void => {
      if (running.signal.aborted) return;
      const began = performance.now();
      const step = runSlice(task);
      workedMs += performance.now() - began;
      if (!step.done) {
        setImmediate(proceed);
        return;
      }
      this.#running = undefined;
      this.#restsUntil = performance.now() + Math.min(REST_FACTOR * workedMs, LONGEST_REST_MS);
      onDone(step.value);
    };
    proceed();
  }

  cancel(): void {
    this.#running?.abort();
    this.#restsUntil = 0;
    this.#running = undefined;
  }
}

/** Waits for the last promise of a chain that may grow meanwhile. `afterEach` may make it grow too. */
export async function untilSettled(latest: () => Promise<unknown>, afterEach?: () => unknown): Promise<void> {
  let awaited: Promise<unknown>;
  do {
    awaited = latest();
    await awaited;
    await afterEach?.();
  } while (awaited !== latest());
}
