import type { WatchingTool } from '../tool.js';
import { esbuildWatch } from './esbuild.js';
import { django, uvicorn } from './python-servers.js';
import { rollupWatch } from './rollup.js';
import { tscWatch } from './tsc.js';
import { viteBuild, viteServer } from './vite.js';

export const WATCHING_TOOLS: readonly WatchingTool[] = [
  tscWatch,
  esbuildWatch,
  rollupWatch,
  viteBuild,
  viteServer,
  uvicorn,
  django,
];
