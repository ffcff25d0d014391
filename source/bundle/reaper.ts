import { reap } from '../run/process/reaper.js';
import type { Cleanup } from '../support/guardian.js';

void reap(JSON.parse(process.argv[2] ?? '[]') as Cleanup[]);
