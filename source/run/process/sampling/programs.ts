// What the processes around a tool are, by their command lines.

import type { CommandLine } from '../command-line.js';

/** They go on when one of their commands has failed. */
const RUNNERS = ['concurrently', 'conc', 'make', 'gmake'];
// prettier-ignore
const LAUNCHERS = [
  ...RUNNERS, 'sh', 'bash', 'dash', 'zsh', 'ksh', 'ash', 'fish', 'just', 'task', 'mise', 'time',
  'npm', 'npm-cli', 'npx', 'npx-cli', 'pnpm', 'yarn', 'bun', 'bunx', 'corepack', 'uv', 'uvx', 'poetry', 'pdm', 'hatch',
  'run-p', 'run-s', 'npm-run-all', 'npm-run-all2', 'turbo', 'nx', 'lerna', 'wireit',
  'cross-env', 'dotenv', 'dotenv-cli', 'dotenvx', 'env-cmd',
];
/** As in `yarn-4.5.0`. */
const VERSION_SUFFIX = /-[\d.]+$/;
/** `node --run dev`, `deno task dev`, or `bun dev`, which names no file. */
const TASK_OF_RUNTIME = /^(?:node --run|(?:bun|deno) (?:run |task |(?:--\S+ )*[\w:][\w:-]*(?: |$)))/;

/** `esbuild --service=0.28.2`, Sass's compiler, the children of Python's `multiprocessing`, a runner's daemon, or `tee`. */
const WORKER = /^esbuild --service|^(?:sass|dart) .*--embedded|^from multiprocessing\.|^turbo .*\bdaemon\b|^tee\b/;
/** With this shell, pnpm 11 and 12 end a script's processes when pnpm itself is killed. */
const WATCHDOG = /^sh -c trap '' INT TERM HUP\b/;

/** They pass a signal on to their child, or clean up after it. */
const SUPERVISOR = /^(?:npm|npx|pnpm|yarn)(?:-cli|-[\d.]+)?(?: |$)|^(?:go run|tsx|conc|concurrently) /;
/** `bun run dev`, but not `bun run server.ts`, which is the server itself. */
const SCRIPT_OF_BUN = /^bun run [\w:-]+(?: |$)/;

/** macOS does not show a process's watches, and a watcher that polls has none. */
const WATCHER = /^(?:next dev|tsx watch|nodemon|webpack(?:-cli)? (?:serve|watch)|webpack-dev-server)\b|^next(?: -|$)/;
const WATCH_OPTION = /^--(?:watch|watch-path|watch-hmr|hot)(?:=|$)/;

/** A test runner, or a script such as `test` or `cart.spec`. */
const TEST_PROGRAM =
  /^(?:_?mocha|jest|vitest|ava|tap|uvu|jasmine|karma|playwright|cypress|pytest|unittest|tests?|.*\.(?:test|spec))(?:\.\w+)?$/;
/** `npm test`, `pnpm run test:e2e`, `make test`, `sh test.sh` or `node --test`. */
const TEST_TASK = /^\S+ (?:(?:run|run-script|task|--?[a-bd-z-]+) )*(?:t|(?:--)?test(?:[:.]\S+)?)(?: |$)/;

/** With `--raw`, concurrently does not tell when one of its commands has ended. */
const RAW_OPTION = /^(?:--raw|-[gikP]*r[gikP]*)$/;
const OPTION_WITH_VALUE =
  /^(?:-[a-z]*[mnspclt]|--(?:names|name-separator|max-processes|success|hide|show|shell|teardown|prefix|prefix-colors|prefix-length|timestamp-format|default-input-target|kill-signal|kill-timeout|restart-tries|restart-after))$/;

/** It only starts other programs, and waits for them. */
export function isLauncher({ program, runtime, words }: CommandLine): boolean {
  const isTaskOfRuntime = TASK_OF_RUNTIME.test([runtime, ...words.slice(1)].join(' '));
  return isTaskOfRuntime || LAUNCHERS.includes(program.replace(VERSION_SUFFIX, ''));
}

export function isRunner({ program }: CommandLine): boolean {
  return RUNNERS.includes(program);
}

export function isWorker({ text }: CommandLine): boolean {
  return WORKER.test(text) || WATCHDOG.test(text);
}

/** It ends by itself when its children have, and a signal of its own would cut their stop short. */
export function followsItsChildren({ text, runtime }: CommandLine, hasChildren: boolean): boolean {
  const isSupervisor = SUPERVISOR.test(text) || SCRIPT_OF_BUN.test(`${runtime ?? ''} ${text}`);
  return WATCHDOG.test(text) || (hasChildren && isSupervisor);
}

export function isKnownWatcher({ text, runtime, program, words, args }: CommandLine): boolean {
  // bun and deno take their options after a subcommand, as in `deno run --watch`.
  const hasSubcommand = program === 'run' || program === 'serve';
  const runtimeOptions =
    runtime === undefined ? [] : words.slice(0, hasSubcommand ? undefined : words.length - args.length);
  return WATCHER.test(text) || runtimeOptions.some((word) => WATCH_OPTION.test(word));
}

export function isTest(line: CommandLine): boolean {
  if (TEST_PROGRAM.test(line.program)) return true;
  return (
    (isLauncher(line) && TEST_TASK.test(line.text)) ||
    (line.runtime !== undefined && TEST_TASK.test(line.words.join(' ')))
  );
}

/** How many children a runner must have that would not tell of losing one. A wildcard stands for one or more. */
export function unreportedCommandsOf({ program, args }: CommandLine): number {
  if (!program.startsWith('conc') || !args.some((word) => RAW_OPTION.test(word))) return 0;
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  return own.filter((word, index) => !word.startsWith('-') && !OPTION_WITH_VALUE.test(own[index - 1] ?? '')).length;
}
