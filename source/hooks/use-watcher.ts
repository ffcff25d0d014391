import { createContext, useContext, useSyncExternalStore } from 'react';
import type { FrameStore } from '../screen/frame-store.js';
import type { Frame } from '../screen/frame.js';

export const FramesContext = createContext<FrameStore<Frame> | undefined>(undefined);

/** One slice of the current frame. The watches, timers and processes behind it live outside React. */
export function useWatcher<Slice>(select: (frame: Frame) => Slice): Slice {
  const frames = useContext(FramesContext);
  if (!frames) throw new Error('useWatcher needs a FramesContext above it');
  return useSyncExternalStore(frames.subscribe, () => select(frames.getSnapshot()));
}
