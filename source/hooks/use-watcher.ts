import { useSyncExternalStore } from 'react';
import type { Frame } from '../session/frame.js';
import type { Session } from '../session/session.js';

/** The current frame of a session. The watches, timers and processes behind it live outside React. */
export function useWatcher({ frames }: Session): Frame {
  return useSyncExternalStore(frames.subscribe, frames.getSnapshot);
}
