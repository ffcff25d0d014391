import { expect, onTestFinished, test, vi } from 'vitest';
import { FloodFilter } from '../../../source/output/cycles/flood-filter.js';
import { RawLines } from '../../../source/output/cycles/raw-lines.js';
import { SignReader } from '../../../source/output/cycles/sign-reader.js';
import { WATCHING_TOOLS } from '../../../source/output/cycles/tools/index.js';

const NOISE = 'noise\n'.repeat(999);

/** Each line is given with the state of the cycles after it. A line that ends in a clear-screen code ends in `…`. */
function expectStates(...rows) {
  const reader = new SignReader(undefined, '/shop');
  const stateAfter = (line) => {
    reader.read(line.replace(/…$/, ''), !line.endsWith('…'));
    return reader.signs.cycle?.state;
  };
  expect(rows.map(([line]) => [line, stateAfter(line)])).toEqual(rows);
  return reader.signs;
}

const TSC_BEGINS = '6:45:16 AM - Starting compilation in watch mode...';
const TSC_AGAIN = '6:45:20 AM - File change detected. Starting incremental compilation...';
const TSC_PASSES = '6:45:18 AM - Found 0 errors. Watching for file changes.';
const TSC_FAILS = '6:45:17 AM - Found 1 error. Watching for file changes.';

test('rollup', () => {
  const { builds } = expectStates(
    ['bundles a.js → out.js...', 'running'],
    ['created out.js in 51ms', 'passed'],
    ['bundles a.js → out.js...', 'running'],
    ['[!] RollupError: a.js (2:36): Expression expected', 'failed'],
  );
  expect(builds).toHaveLength(1);
});

test.each([
  ['may be the next format of a library', false, 'doubtful'],
  ['is a new build if a save came between', true, 'passed'],
])('a start right after a failure %s', (_, isSaved, state) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const reader = new SignReader(undefined, '/shop');
  const read = (...lines) => lines.forEach((line) => reader.read(line, true));
  read('watching for file changes...', 'build started...', 'Could not resolve "./gone" from "main.js"');
  if (isSaved) reader.noteSave(['/shop/main.js'], Date.now());
  read('build started...', 'built in 59ms.');
  expect(reader.signs.cycle.state).toBe(state);
});

test('vite build', () => {
  expectStates(
    ['built in 12ms.', undefined],
    ['watching for file changes...', 'running'],
    ['build started...', 'running'],
    ['built in 591ms.', 'passed'],
    ['build started...', 'running'],
    ['Could not resolve "./gone" from "main.js"', 'failed'],
  );
});

test.each(['6:45:23 AM', '6:45:23 am', '6:45:23 a.m.', '오전 6:45:23', '06 h 45 min 23 s', '٦:٤٥:٢٣ ص'])(
  'vite and tsc at %s',
  (time) => {
    expectStates(
      ['  VITE v7.1.0  ready in 212 ms', 'passed'],
      [`${time} [vite] Internal server error: Transform failed with 1 error:`, 'failed'],
      ['  File: /shop/main.ts:1:1', 'failed'],
      [`${time} [vite] (client) hmr update /other.ts`, 'failed'],
      [`${time} [vite] (client) page reload main.ts`, 'passed'],
    );
    expectStates(
      [`[${time}] Starting compilation in watch mode...`, 'running'],
      [`${time} - Found 0 errors. Watching for file changes.`, 'passed'],
    );
  },
);

test('uvicorn', () => {
  expectStates(
    ["INFO:     Will watch for changes in these directories: ['/shop']", 'running'],
    ['INFO:     Application startup complete.', 'passed'],
    ['Traceback (most recent call last):', 'passed'],
    ["WARNING:  WatchFiles detected changes in 'api.py'. Reloading...", 'running'],
    ['Traceback (most recent call last):', 'failed'],
  );
});

test('Django, which says with each reload that it is watching', () => {
  const { builds } = expectStates(
    ['Watching for file changes with StatReloader', 'running'],
    ['Starting development server at http://127.0.0.1:8000/', 'passed'],
    ['/shop/urls.py changed, reloading.', 'running'],
    ['Watching for file changes with StatReloader', 'running'],
    ['Exception in thread django-main-thread:', 'failed'],
  );
  expect(builds).toHaveLength(1);
});

test("two compilers behind a runner's prefixes pass only together, also where they clear the screen", () => {
  expectStates(
    ['web:dev: …', undefined],
    [TSC_BEGINS, 'running'],
    [`core:dev: ${TSC_BEGINS}`, 'running'],
    [`web:dev: ${TSC_FAILS}`, 'running'],
    [`core:dev: ${TSC_PASSES}`, 'failed'],
    ['web:dev: …', 'failed'],
    [TSC_AGAIN, 'running'],
    [`web:dev: ${TSC_PASSES}`, 'passed'],
  );
});

test("a runner's prefix outlasts a spinner that is written over", () => {
  const reader = new SignReader(undefined, '/shop');
  const bytes = Buffer.from(`core:dev: ⠙\x1b[1G\x1b[0K\x1b[2J\x1b[3J\x1b[H${TSC_BEGINS}\ncore:dev: ${TSC_PASSES}\n`);
  for (const { text, isWhole } of new RawLines().split(bytes)) reader.read(text, isWhole);
  expect(reader.signs).toMatchObject({ builds: [{ prefix: 'core:dev' }], cycle: { state: 'passed' } });
});

test('without prefixes, a failure of one of two compilers is never taken back', () => {
  expectStates(
    [TSC_BEGINS, 'running'],
    [TSC_BEGINS, 'running'],
    [TSC_FAILS, 'running'],
    [TSC_PASSES, 'failed'],
    [TSC_AGAIN, 'running'],
    [TSC_PASSES, 'doubtful'],
  );
});

test.each([
  ['TypeError: x is not a function', 'error'],
  ['a.ts(1,1): error TS2322: no', 'error'],
  ['[nodemon] app crashed - waiting for file changes before starting...', 'crash'],
  ['[1] node api.js exited with code 1', 'error'],
  ['[1] node api.js exited with code 0', undefined],
  ['compiled with 0 errors: dist/error.js', undefined],
])('the trouble in %j is %s', (line, trouble) => {
  const reader = new SignReader(undefined, '/shop');
  reader.read(line, true);
  expect(reader.signs.trouble).toBe(trouble);
});

test.each([
  ['[1] node api.js exited with code SIGKILL', { tellsOfExit: true }],
  ['make[1]: *** [Makefile:3: api] Error 1', { tellsOfExit: true }],
  ['Debugger listening on ws://127.0.0.1:9229/7f3a', { debuggerPorts: [9229] }],
  ['Listening for transport dt_socket at address: 5005', { debuggerPorts: [5005] }],
])('%j says %j', (line, signs) => {
  expect(new SignReader(undefined, '/shop').read(line, true).signs).toMatchObject(signs);
});

test('Django on a pipe is up once it listens, but not on the port of the process before', () => {
  const reader = new SignReader(undefined, '/shop');
  const stateOnceListening = (line) => {
    reader.read(line, true);
    reader.notePorts(1);
    return reader.signs.cycle.state;
  };
  const watching = 'Watching for file changes with StatReloader';
  const lines = [watching, '/shop/urls.py changed, reloading.', watching];
  expect(lines.map(stateOnceListening)).toEqual(['passed', 'running', 'passed']);
});

test("every tool's first line is found in a large read, behind a prefix and in colour", () => {
  const lines = [
    TSC_BEGINS,
    '[watch] build finished, watching for changes...',
    'bundles a.js → out.js...',
    'watching for file changes...',
    '  VITE v7.1.0  ready in 212 ms',
    "INFO:     Will watch for changes in these directories: ['/shop']",
    'Watching for file changes with StatReloader',
  ];
  const mayMatter = (line) =>
    new FloodFilter().mayMatter(Buffer.from(`${NOISE}[0] \x1b[1m${line}\x1b[0m\r\nmore\n`), () => Buffer.alloc(0));
  expect(lines.map((line) => WATCHING_TOOLS.find(({ watching }) => watching.test(line)))).toEqual(WATCHING_TOOLS);
  expect([...lines, 'more noise'].filter(mayMatter)).toEqual(lines);
});

/** Whether the second of two reads matters, well into a flood. */
function mattersInFlood(first, second) {
  const [floods, lines] = [new FloodFilter(), new RawLines()];
  // The clock stands still, so that the flood does not end while a busy machine keeps the test waiting.
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  const flood = Buffer.concat([Buffer.from(NOISE.repeat(20)), first]);
  floods.mayMatter(flood, () => lines.unfinishedBytes);
  lines.skip(flood);
  return floods.mayMatter(second, () => lines.unfinishedBytes);
}

test("a tool's first line is found at the end of a flood", () => {
  const matters = (line) => mattersInFlood(Buffer.alloc(0), Buffer.from(NOISE + line));
  expect(['[watch] build finished, watching for changes...\n', 'more noise\n'].map(matters)).toEqual([true, false]);
});

test('an error in a flood is found wherever two reads part it', () => {
  const bytes = Buffer.from(`✘ [ERROR] Unexpected\n${NOISE}`);
  for (let cut = 0; cut <= bytes.indexOf('\n'); cut++) {
    expect(mattersInFlood(bytes.subarray(0, cut), bytes.subarray(cut)), `at ${cut}`).toBe(true);
  }
});
