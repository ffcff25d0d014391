import { useWatcher } from './use-watcher.js';

/** The colour for a `Text`, unless the user has set `NO_COLOR`. Bold and inverse stay even then. */
export function useColour(colour: string | undefined): string | undefined {
  return useWatcher((frame) => frame.hasColour) ? colour : undefined;
}
