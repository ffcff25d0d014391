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

export function runSlice<Result>(task: Task<Result>): IteratorResult<void, Result> {
  const deadline = performance.now() + SLICE_MS;
  let step = task.next();
  while (!step.done && performance.now() < deadline) step = task.next();
  return step;
}
