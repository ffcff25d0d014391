import { readFileSync } from 'node:fs';
import { ifReadable } from './errors.js';
import { lazy } from './lazy.js';

/** Whether this Node runs on musl, as on Alpine. A binary built for glibc may load there, and then crash. */
export const isMusl = lazy(() => ifReadable(() => readFileSync('/proc/self/maps').includes('/ld-musl-')) ?? false);
