import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Parcel from '@parcel/watcher';
import { attempt } from '../../support/errors.js';
import { lazy } from '../../support/lazy.js';
import { scratchPath } from '../../support/scratch.js';
import { LONGEST_DELAY_MS } from '../change.js';

export type Subscription = Parcel.AsyncSubscription;

/** How long @parcel/watcher waits after an event for more to follow. */
const BATCH_MS = 50;
/** How long `flushBatcher` takes when nothing else is happening. */
export const FLUSH_MS = BATCH_MS + 3;

interface Binding {
  subscribe(root: string, listener: Parcel.SubscribeCallback, options: object): Promise<void>;
  unsubscribe(root: string, listener: Parcel.SubscribeCallback, options: object): Promise<void>;
}

// The package's own entry spends 15 ms on a glob compiler and a libc detector before it loads this same binary.
const binding = lazy(() => {
  const name = `@parcel/watcher-${process.platform}-${process.arch}${process.platform === 'linux' ? '-glibc' : ''}`;
  return attempt(() => createRequire(require.resolve('@parcel/watcher'))(name) as Binding);
});

export async function subscribe(
  root: string,
  leftOut: string[],
  listener: Parcel.SubscribeCallback,
): Promise<Subscription> {
  // Without a named backend it probes for watchman and leaves a zombie. `ignorePaths` is what `ignore` turns into, and
  // giving it directly keeps a folder such as `[id]` from being read as a glob.
  const options = { backend: process.platform === 'darwin' ? 'fs-events' : 'inotify', ignorePaths: leftOut } as const;
  const native = binding();
  if (!native) return (require('@parcel/watcher') as typeof Parcel).subscribe(root, listener, options);
  await native.subscribe(root, listener, options);
  return { unsubscribe: () => native.unsubscribe(root, listener, options) };
}

let fence: Promise<Subscription | undefined> | undefined;
const waiting = new Set<() => void>();

/**
 * Resolves when no event is held back. One batcher serves the whole process, so once an event of our own has come
 * through it, so has everything before.
 */
export async function flushBatcher(): Promise<void> {
  const started = performance.now();
  await passFence();
  // After a quiet spell the first event is let through at once, and the hold starts only then.
  if (performance.now() - started < BATCH_MS / 2) await passFence();
  // The batch reaches each subscription by a call of its own, in no fixed order.
  await new Promise((resolve) => setTimeout(resolve, 1));
}

async function passFence(): Promise<void> {
  const subscription = await (fence ??= openFence().catch(() => undefined));
  await new Promise<void>((resolve) => {
    const arrive = (): void => {
      clearTimeout(timer);
      waiting.delete(arrive);
      resolve();
    };
    const timer = setTimeout(
      () => {
        dropFence(subscription);
        arrive();
      },
      subscription ? LONGEST_DELAY_MS : BATCH_MS,
    );
    waiting.add(arrive);
    attempt(() => writeFileSync(scratchPath('fence/post'), '.'));
  });
}

async function openFence(): Promise<Subscription> {
  const folder = scratchPath('fence');
  mkdirSync(folder, { recursive: true });
  return subscribe(folder, [], (error) => {
    if (error) fence = undefined;
    for (const arrive of waiting) arrive();
  });
}

function dropFence(subscription: Subscription | undefined): void {
  fence = undefined;
  subscription?.unsubscribe().catch(() => undefined);
}
