/** How often an idle trackit looks for what raises no event. */
export const PULSE_MS = 5000;

const listeners = new Set<() => void>();
let timer: NodeJS.Timeout | undefined;

/** One timer serves all, so that idling costs the same for any number of roots. Returns a function that stops it. */
export function onPulse(listener: () => void): () => void {
  listeners.add(listener);
  timer ??= setInterval(pulse, PULSE_MS + 500).unref();
  return () => listeners.delete(listener);
}

/** The watcher process's sign of life calls this too, which saves a wake-up. */
export function pulse(): void {
  timer?.refresh();
  for (const listener of listeners) listener();
}
