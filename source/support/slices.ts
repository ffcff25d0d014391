import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work, written as a generator that yields wherever it can be interrupted. */
export type Task<Result = void> = Generator<void, Result, void>;

const SLICE_MS = 5;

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

  get isBusy(): boolean {
    return this.#running !== undefined;
  }

  run<Result>(task: Task<Result>, onDone: (result: Result) => void): void {
    this.cancel();
    const running = (this.#running = new AbortController());
    const proceed = (): void => {
      if (running.signal.aborted) return;
      const step = runSlice(task);
      if (!step.done) return void setImmediate(proceed);
      this.#running = undefined;
      onDone(step.value);
    };
    proceed();
  }

  cancel(): void {
    this.#running?.abort();
    this.#running = undefined;
  }
}
