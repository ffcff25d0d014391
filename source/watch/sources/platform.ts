/** All that differs between systems about watching files. */
export interface WatchPlatform {
  /**
   * Each folder costs a watch, and @parcel/watcher neither lists nor follows one that comes later.
   * https://github.com/parcel-bundler/watcher/issues/243
   */
  readonly hasWatchPerFolder: boolean;
  /** No event comes for a change that keeps a file's mtime, such as a `chmod`, so only a look at each file finds it. */
  readonly missesKeptTimes: boolean;
  /** An `fs.watch` is handed every write below its folder, however deep, which makes one on a large folder costly. */
  readonly watchesAreRecursive: boolean;
  readonly parcelBackend: string;
}

const INOTIFY: WatchPlatform = {
  hasWatchPerFolder: true,
  missesKeptTimes: false,
  watchesAreRecursive: false,
  parcelBackend: 'inotify',
};

const FS_EVENTS: WatchPlatform = {
  hasWatchPerFolder: false,
  missesKeptTimes: true,
  watchesAreRecursive: true,
  parcelBackend: 'fs-events',
};

export const watchPlatform = process.platform === 'linux' ? INOTIFY : FS_EVENTS;
