import type { WatchingTool } from '../tool.js';

/** `watching for file changes...` */
const BUILD_WATCHING = /^watching for file changes\.\.\.$/;
/** `build started...` */
const BUILD_START = /^build started\.\.\.$/;
/** `built in 591ms.` A build that does not watch writes `✓ built in 591ms`. */
const BUILD_PASS = /^built in \d+ms\.$/;
/** A failed cycle has no closing line: `Build failed with 1 error:`, `Could not resolve "./a"` or `file: /src/a.js:1:9`. */
const BUILD_FAIL =
  /^(?:(?:✗ |x )?Build failed|error during build|Could not (?:resolve|load)|file: |\[vite(?::[\w-]+)?\]:? (?!warning))/;

export const viteBuild: WatchingTool = {
  name: 'vite build',
  kind: 'compiler',
  command: /^vite (?:.* )?build(?: |$)/,
  mayGoOn: true,
  watching: BUILD_WATCHING,
  start: BUILD_START,
  pass: BUILD_PASS,
  fail: BUILD_FAIL,
};

/** The end of `6:45:23 AM [vite] (client) `. */
const LOG = String.raw` \[vite\] (?:\(\w+\) )?`;
/** `  VITE v8.4.5  ready in 212 ms` */
const READY = /^ +(?:ROLLDOWN-)?VITE v\S+ .*ready in \d/;
/** `6:45:23 AM [vite] (client) hmr update /src/App.tsx` */
const RELOAD = new RegExp(String.raw`${LOG}(?:hmr update|page reload|\S.* changed, restarting server)`);
/** Any of those but the last, or `6:45:23 AM [vite] server restarted.` */
const UP = new RegExp(`${READY.source}|${LOG}(?:hmr update|page reload|server restarted)`);
/** `6:45:23 AM [vite] Internal server error: Transform failed with 1 error:` */
const ERROR = new RegExp(
  `${LOG}(?:Internal server error|Pre-transform error|Error when evaluating SSR module|server restart failed)`,
);

export const viteServer: WatchingTool = {
  name: 'vite',
  kind: 'server',
  command: /^vite(?: (?!(?:.* )?(?:build|preview)(?: |$))|$)/,
  rereads: /\/vite\.config\.\w+$/,
  readsOnDemand: true,
  watching: READY,
  start: RELOAD,
  pass: UP,
  failLater: ERROR,
};
