import { reap } from '../run/process/reaper.js';
import type { Cleanup } from '../support/guardian.js';

void reap(process.argv.slice(2).flatMap((list) => JSON.parse(list) as Cleanup[]));
