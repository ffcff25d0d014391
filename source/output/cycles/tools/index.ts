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

/** esbuild prints the errors of its first build before it says that it is watching, and none may be missed. */
export const ERROR_MARK = '✘';

/** The first line of any tool that watches holds one of these, so a flood without them need not be cut into lines. */
export const FIRST_WORDS = [
  ERROR_MARK,
  'atch',
  'Starting',
  'bundles',
  'VITE',
  'reloader',
  'Waiting',
  'waiting',
  'webpack',
  'Ran all',
];

/**
 * Tools that watch but give no verdict on the project: test runners re-run only a part of their tests, and webpack
 * never says that it is watching. As in jest's `Watch Usage`, vitest's ` PASS  Waiting for file changes...`, or
 * `webpack 5.99.0 compiled successfully in 310 ms`.
 */
export const WATCHES_WITHOUT_VERDICT =
  /^(?:Watch Usage|Ran all test suites| +(?:PASS|FAIL) +(?:Waiting|Tests failed\. Watching) for file changes| +DEV +v\d|webpack \S+ compiled |ℹ \[mocha\] waiting for changes|Completed running |\[nodemon\] watching)/;
