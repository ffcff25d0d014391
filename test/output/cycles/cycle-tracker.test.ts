import { expect, test } from 'vitest';
import { CycleTracker } from '../../../source/output/cycles/cycle-tracker.js';

/** Each line is given with what it must mean. */
function expectMeanings(...rows) {
  const tracker = new CycleTracker();
  const wordFor = ({ type, hasPassed }) => (type === 'end' ? `${hasPassed ? 'passed' : 'failed'}` : type);
  expect(rows.map(([line]) => [line, ...tracker.read(line).events.map(wordFor)])).toEqual(rows);
}

test('rollup', () =>
  expectMeanings(
    ['bundles a.js → out.js...', 'watching'],
    ['created out.js in 51ms', 'passed'],
    ['bundles a.js → out.js...', 'start'],
    ['[!] RollupError: a.js (2:36): Expression expected', 'failed'],
  ));

test('vite build', () =>
  expectMeanings(
    ['built in 12ms.'],
    ['watching for file changes...', 'watching'],
    ['build started...'],
    ['built in 591ms.', 'passed'],
    ['build started...', 'start'],
    ['Could not resolve "./gone" from "main.js"', 'failed'],
  ));

test("vite's dev server", () =>
  expectMeanings(
    ['  VITE v7.1.0  ready in 212 ms', 'watching', 'passed'],
    ['6:45:23 AM [vite] Internal server error: Transform failed with 1 error:', 'start', 'failed'],
    ['6:45:25 AM [vite] (client) page reload main.ts', 'start', 'passed'],
  ));

test('uvicorn', () =>
  expectMeanings(
    ["INFO:     Will watch for changes in these directories: ['/shop']", 'watching'],
    ['INFO:     Application startup complete.', 'passed'],
    ['Traceback (most recent call last):'],
    ["WARNING:  WatchFiles detected changes in 'api.py'. Reloading...", 'start'],
    ['Traceback (most recent call last):', 'failed'],
  ));

test('Django', () =>
  expectMeanings(
    ['Watching for file changes with StatReloader', 'watching'],
    ['Starting development server at http://127.0.0.1:8000/', 'passed'],
    ['/shop/urls.py changed, reloading.', 'start'],
    ['Exception in thread django-main-thread:', 'failed'],
  ));

test("two compilers behind a runner's prefixes pass only together", () =>
  expectMeanings(
    ['[0] 6:45:16 AM - Starting compilation in watch mode...', 'watching'],
    ['[1] 6:45:16 AM - Starting compilation in watch mode...', 'watching'],
    ['[0] 6:45:17 AM - Found 1 error. Watching for file changes.'],
    ['[1] 6:45:18 AM - Found 0 errors. Watching for file changes.', 'failed'],
    ['[0] 6:45:20 AM - File change detected. Starting incremental compilation...', 'start'],
    ['[0] 6:45:21 AM - Found 0 errors. Watching for file changes.', 'passed'],
  ));
