/**
 * How long @parcel/watcher waits after an event for more to follow.
 * https://github.com/parcel-bundler/watcher/blob/v2.6.0/src/Debounce.hh
 */
export const BATCH_MS = 50;
/** How long a flush takes when nothing else is happening. */
export const FLUSH_MS = BATCH_MS + 4;

export type Request =
  | { readonly type: 'subscribe'; readonly id: number; readonly root: string; readonly ignored: readonly string[] }
  | { readonly type: 'flush'; readonly id: number };

export type Report =
  | { readonly type: 'alive' }
  /** `watches` is how many the process holds, where the kernel tells. */
  | { readonly type: 'subscribed'; readonly id: number; readonly watches?: number }
  | { readonly type: 'events'; readonly id: number; readonly paths: readonly string[] }
  /** Events were dropped, but the subscription goes on. */
  | { readonly type: 'overflowed'; readonly id: number }
  | { readonly type: 'failed'; readonly id: number }
  | { readonly type: 'flushed'; readonly id: number };
