import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as Parcel from '@parcel/watcher';
import { ifReadable } from '../../../support/errors.js';
import { isMusl } from '../../../support/libc.js';
import { watchPlatform } from '../platform.js';
import { PULSE_MS } from '../pulse.js';
import { BATCH_MS, type Report, type Request } from './protocol.js';

type Subscribe = (root: string, listener: Parcel.SubscribeCallback, options: object) => Promise<unknown>;

/** The watcher process: all that touches @parcel/watcher. It never unsubscribes or tidies up; it is killed. */
export async function serveSubscriptions(fenceFolder: string): Promise<void> {
  // An ordinary exit would run the destructors, which can wait for ever.
  const die = (): unknown => process.kill(process.pid, 'SIGKILL');
  process.on('disconnect', die).on('uncaughtException', die);
  const send = (report: Report): unknown => process.send?.(report);
  const subscribe = loadBinding();
  const opening = openFence(fenceFolder, subscribe);

  const serve = async (request: Request): Promise<void> => {
    const { id } = request;
    const passFence = await opening;
    if (request.type === 'flush') {
      await flush(passFence);
      send({ type: 'flushed', id });
      return;
    }
    const listener: Parcel.SubscribeCallback = (error, events) => {
      if (error) send({ type: isOverflow(error) ? 'overflowed' : 'failed', id });
      else send({ type: 'events', id, paths: events.map(({ path }) => path) });
    };
    await subscribe(request.root, listener, optionsFor(request.ignored));
    send({ type: 'subscribed', id, watches: ifReadable(countWatches) });
  };
  process.on(
    'message',
    (request: Request) => void serve(request).catch(() => send({ type: 'failed', id: request.id })),
  );

  await opening;
  send({ type: 'alive' });
  setInterval(send, PULSE_MS, { type: 'alive' });
}

/**
 * The package's own entry spends 15 ms on a glob compiler and a libc detector before it loads this same binary, and its
 * build script, which nothing needs, makes pnpm fail. So only the binaries are dependencies.
 * https://github.com/parcel-bundler/watcher/blob/v2.6.0/package.json
 */
function loadBinding(): Subscribe {
  const linuxLibc = isMusl() ? '-musl' : '-glibc';
  const libc = process.platform === 'linux' ? linuxLibc : '';
  return (
    createRequire(__filename)(`@parcel/watcher-${process.platform}-${process.arch}${libc}`) as { subscribe: Subscribe }
  ).subscribe;
}

/**
 * Without a named backend it probes for watchman. Unlike `ignore`, `ignorePaths` does not read `[id]` as a glob.
 * https://github.com/parcel-bundler/watcher/blob/v2.6.0/src/Backend.cc
 */
function optionsFor(ignorePaths: readonly string[]): object {
  return { backend: watchPlatform.parcelBackend, ignorePaths };
}

/** One batcher serves the whole process, so once an event of our own has come through it, so has everything before. */
async function openFence(folder: string, subscribe: Subscribe): Promise<() => Promise<void>> {
  const waiting = new Map<number, () => void>();
  let post = 0;
  writeFileSync(join(folder, '0'), '');
  const listener: Parcel.SubscribeCallback = (error, events) => {
    if (error && !isOverflow(error)) throw error;
    // The fence's own event may be among those that were dropped.
    const reached = error ? post : Math.max(...events.map(({ path }) => Number(basename(path)) || 0));
    for (const [number, arrive] of waiting) if (number <= reached && waiting.delete(number)) arrive();
  };
  await subscribe(folder, listener, optionsFor([]));
  return () => {
    renameSync(join(folder, `${post}`), join(folder, `${post + 1}`));
    post++;
    return new Promise((arrive) => waiting.set(post, arrive));
  };
}

/**
 * FSEvents drops events during any large install or build, and says that the tree "must be re-scanned".
 * https://github.com/parcel-bundler/watcher/blob/v2.6.0/src/macos/FSEventsBackend.cc
 */
function isOverflow({ message }: Error): boolean {
  return message.includes('re-scanned');
}

async function flush(passFence: () => Promise<void>): Promise<void> {
  const started = performance.now();
  await passFence();
  // After a quiet spell the first event is let through at once, and the hold starts only then.
  if (performance.now() - started < BATCH_MS / 2) await passFence();
  // The batch reaches each subscription by a call of its own, in no fixed order.
  await sleep(1);
}

function countWatches(): number {
  const infos = readdirSync('/proc/self/fdinfo').map((fd) => ifReadable(() => readFileSync(`/proc/self/fdinfo/${fd}`)));
  return infos.join('').split('inotify wd').length - 1;
}
