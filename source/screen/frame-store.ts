import { isDeepStrictEqual } from 'node:util';

/** Holds the current frame for `useSyncExternalStore`, and decides when the next one is built. */
export class FrameStore<Frame extends object> {
  readonly #build: () => Frame;
  readonly #listeners = new Set<() => void>();
  #current: Frame | undefined;
  #immediate: NodeJS.Immediate | undefined;
  #timer: NodeJS.Timeout | undefined;
  #lastPacedAt = -Infinity;

  constructor(build: () => Frame) {
    this.#build = build;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  readonly getSnapshot = (): Frame => this.#current ?? this.publish();

  readonly redraw = (): void => {
    this.#immediate ??= setImmediate(() => this.publish());
  };

  /** No sooner than `gapMs` after the last frame that was asked for in this way. */
  readonly redrawSoon = (gapMs: number): void => {
    if (this.#timer ?? this.#immediate) return;
    const wait = this.#lastPacedAt + gapMs - performance.now();
    this.#lastPacedAt = performance.now() + Math.max(0, wait);
    if (wait > 0) this.#timer = setTimeout(() => this.publish(), wait);
    else this.redraw();
  };

  publish(): Frame {
    clearImmediate(this.#immediate);
    clearTimeout(this.#timer);
    this.#immediate = undefined;
    this.#timer = undefined;
    const frame = keepEqualParts(this.#current, this.#build());
    this.#current = frame;
    for (const listener of this.#listeners) listener();
    return frame;
  }
}

/** A slice that has not changed stays the same object, and so its component is not rendered again. */
function keepEqualParts<Frame extends object>(old: Frame | undefined, frame: Frame): Frame {
  const kept = { ...frame };
  for (const key of Object.keys(frame) as (keyof Frame)[])
    if (old && isDeepStrictEqual(old[key], frame[key])) kept[key] = old[key];
  return kept;
}
