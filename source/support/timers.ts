/** The longest delay that Node's timers take. They fire at once for a longer one. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** `setTimeout` for a delay that the user has chosen. One of over 24 days is cut to that. */
export function setLongTimeout(action: () => void, delayMs: number): NodeJS.Timeout {
  return setTimeout(action, Math.min(Math.max(0, Math.ceil(delayMs)), LONGEST_TIMER_MS));
}

/** Stops the whole process for a moment, for code that cannot return to the event loop. */
export function sleepBlocking(durationMs: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, durationMs);
}
