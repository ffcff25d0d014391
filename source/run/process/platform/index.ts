import { linux } from './linux.js';
import { macos } from './macos.js';
import type { ProcessPlatform } from './process-platform.js';

/** Any system that is not Linux is taken to be like macOS. */
export const platform: ProcessPlatform = process.platform === 'linux' ? linux : macos;
