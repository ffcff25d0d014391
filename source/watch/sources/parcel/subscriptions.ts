import type { Report } from './protocol.js';
import { WatcherProcess } from './watcher-process.js';

export interface Subscriber {
  readonly root: string;
  /** Asked at each start. Undefined gives the subscription up. */
  prepare(): { ignored: readonly string[]; folderCount: number } | undefined;
  /** Events flow from here on. What happened before has to be found by looking. */
  onStart(): void;
  onEvents(paths: readonly string[]): void;
  /** Some events were lost, and more will follow. */
  onOverflow(): void;
  /** The subscription is over, and its watches are free. */
  onFailure(): void;
}

interface Subscription {
  readonly subscriber: Subscriber;
  state: 'wanted' | 'asked' | 'live';
  folderCount: number;
}

/** Spawning takes milliseconds, which the first run and the first frame should not wait for. */
const FIRST_START_DELAY_MS = 60;

const subscriptions = new Map<number, Subscription>();
const waiting = new Set<() => void>();
let watcher: WatcherProcess | undefined;
let dying: Promise<unknown> = Promise.resolve();
let timer: NodeJS.Timeout | undefined;
let lastId = 0;

/** Returns a function that ends the subscription. */
export function subscribe(subscriber: Subscriber): () => void {
  lastId++;
  const id = lastId;
  subscriptions.set(id, { subscriber, state: 'wanted', folderCount: 0 });
  timer ??= setTimeout(askForWanted, id === 1 ? FIRST_START_DELAY_MS : 0);
  return () => {
    const state = subscriptions.get(id)?.state;
    subscriptions.delete(id);
    if (state === 'asked' || state === 'live') resubscribeAll();
    wake();
  };
}

/** The only sure way to make the library let go of a watch is a new process. */
export function resubscribeAll(): void {
  dying = Promise.all([dying, watcher?.kill()]).then(() => undefined);
  watcher = undefined;
  for (const subscription of subscriptions.values()) subscription.state = 'wanted';
  clearTimeout(timer);
  timer = setTimeout(() => void dying.then(askForWanted), 0);
}

/** Resolves when every subscriber has been told all that has happened so far, or has been told to look. */
export async function flushSubscriptions(): Promise<void> {
  for (;;) {
    while ([...subscriptions.values()].some(({ state }) => state !== 'live')) {
      await new Promise<void>((resolve) => waiting.add(resolve));
    }
    const asked = watcher;
    await asked?.flush();
    await dying;
    if (asked === watcher && [...subscriptions.values()].every(({ state }) => state === 'live')) return;
  }
}

function askForWanted(): void {
  timer = undefined;
  for (const [id, subscription] of subscriptions) {
    if (subscription.state !== 'wanted') continue;
    const tree = subscription.subscriber.prepare();
    watcher ??= tree && WatcherProcess.start(receive, () => fail([...subscriptions.keys()]));
    if (!tree || !watcher) {
      fail([id]);
      return;
    }
    Object.assign(subscription, { state: 'asked', folderCount: tree.folderCount });
    watcher.send({ type: 'subscribe', id, root: subscription.subscriber.root, ignored: tree.ignored });
  }
}

function receive(report: Report): void {
  if (report.type === 'alive') return;
  const subscription = subscriptions.get(report.id);
  if (report.type === 'events') {
    subscription?.subscriber.onEvents(report.paths);
  } else if (report.type === 'overflowed') {
    subscription?.subscriber.onOverflow();
  } else if (report.type === 'subscribed' && subscription && (report.watches ?? Infinity) > subscription.folderCount) {
    subscription.state = 'live';
    subscription.subscriber.onStart();
    wake();
  } else {
    // Too few watches are a failure too: its crawl passes over folders whose type `readdir` does not give.
    fail(subscription ? [report.id] : [...subscriptions.keys()]);
  }
}

function fail(ids: readonly number[]): void {
  const failed = ids.flatMap((id) => subscriptions.get(id)?.subscriber ?? []);
  for (const id of ids) subscriptions.delete(id);
  resubscribeAll();
  dying = dying.then(() => failed.forEach((subscriber) => subscriber.onFailure()));
  wake();
}

function wake(): void {
  for (const resolve of waiting) resolve();
  waiting.clear();
}
