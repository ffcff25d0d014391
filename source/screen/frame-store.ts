/** Holds the current frame for `useSyncExternalStore`, and decides when the next one is built. */
export class FrameStore<Frame extends object> {
  readonly #build: () => Frame;
  readonly #listeners = new Set<() => void>();
  #current: Frame | undefined;
  #immediate: NodeJS.Immediate | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastPacedAt = -Infinity;
  #holdTimer: NodeJS.Timeout | undefined;

  constructor(build: () => Frame) {
    this.#build = build;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  readonly getSnapshot = (): Frame => this.#current ?? this.publish();

  readonly redraw = (): void => {
    if (!this.#holdTimer) this.#immediate ??= setImmediate(() => this.publish());
  };

  /** Keeps the frame that is on show until `release`, or for this long at most. */
  hold(longestMs: number): void {
    this.#holdTimer ??= setTimeout(() => this.release(), longestMs);
  }

  release(): void {
    if (!this.#holdTimer) return;
    clearTimeout(this.#holdTimer);
    this.#holdTimer = undefined;
    this.redraw();
  }

  /** No sooner than `gapMs` after the last frame that was asked for in this way. */
  readonly redrawSoon = (gapMs: number): void => {
    if (this.#timer ?? this.#immediate) return;
    const wait = this.#lastPacedAt + gapMs - performance.now();
    this.#lastPacedAt = performance.now() + Math.max(0, wait);
    if (wait > 0) this.#timer = setTimeout(() => this.publish(), wait);
    else this.redraw();
  };

  publish(): Frame {
    const frame = keepEqualParts(this.#current, this.#build());
    // What has asked for a frame while this one was prepared is in it.
    clearImmediate(this.#immediate);
    clearTimeout(this.#timer);
    this.#immediate = undefined;
    this.#timer = undefined;
    this.#current = frame;
    for (const listener of this.#listeners) listener();
    return frame;
  }
}

/** A slice that has not changed stays the same object, and so its component is not rendered again. */
function keepEqualParts<Value>(old: unknown, value: Value): Value {
  if (old === value || !isPlain(old) || !isPlain(value)) return value;
  const kept = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  const keys = Object.keys(value);
  let isEqual = keys.length === Object.keys(old).length;
  for (const key of keys) {
    kept[key] = keepEqualParts(old[key], value[key]);
    isEqual &&= kept[key] === old[key] && key in old;
  }
  return (isEqual ? old : kept) as Value;
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (value instanceof Object && value.constructor === Object);
}
