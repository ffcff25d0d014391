import { openSync } from 'node:fs';
import { lazy } from './lazy.js';

type Stdio = 'ignore' | 'pipe' | 'ipc' | number;

/**
 * Descriptors that every child would inherit. A pty's master comes without close-on-exec, and Node cannot set it.
 * https://man7.org/linux/man-pages/man7/pty.7.html
 */
export const leakingDescriptors = new Set<number>();

const nothing = lazy(() => openSync('/dev/null', 'r'));

/** A child's descriptors, with /dev/null laid over each that would leak. */
export function withoutLeaks(stdio: readonly Stdio[]): Stdio[] {
  const length = Math.max(stdio.length - 1, ...leakingDescriptors) + 1;
  return Array.from({ length }, (_, index) => stdio[index] ?? (leakingDescriptors.has(index) ? nothing() : 'ignore'));
}
