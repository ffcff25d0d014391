import { expect, test } from 'vitest';
import { esbuildWatch } from '../../../../source/output/cycles/tools/esbuild.js';
import { django, uvicorn } from '../../../../source/output/cycles/tools/python-servers.js';
import { tscWatch } from '../../../../source/output/cycles/tools/tsc.js';
import { viteServer } from '../../../../source/output/cycles/tools/vite.js';
import { readCommandLine } from '../../../../source/run/process/command-line.js';
import { surveyCompany } from '../../../../source/run/process/look/tools-only.js';

/** Each row is a process, indented one more than its parent. `!` marks one that has lost a child. */
function bystanderIn(tools, rows) {
  const depthOf = (row) => row.search(/\S/);
  const members = rows.map((row, pid) => ({
    ...readCommandLine(row.replace('!', '').trim().split(' ')),
    pid,
    parent: rows.slice(0, pid).findLastIndex((other) => depthOf(other) < depthOf(row)),
    hasLostChild: row.includes('!'),
  }));
  const builds = tools.map((tool) => ({ tool, prefix: '' }));
  return surveyCompany(members, builds, false).bystander;
}

test.each([
  [[viteServer], ['npm run dev', ' sh -c vite', '  node /a/.bin/vite', '   /a/esbuild --service=1', '   workerd']],
  [[viteServer], ['node /a/yarn-4.5.0.cjs dev', ' node -r /a/.pnp.cjs /a/vite.js']],
  [[viteServer], ['bun run dev', ' node /a/vite --port 1']],
  [[tscWatch], ['node watch.mjs', ' node /a/tsc -w']],
  [
    [tscWatch, tscWatch],
    ['node /a/run-p a b', ' node /a/tsc -w', ' node /a/tsc -w'],
  ],
  [
    [esbuildWatch, esbuildWatch],
    ['make', ' node build.mjs', '  /a/esbuild --service=1'],
  ],
  [[django], ['uv run manage.py runserver', ' python3 manage.py runserver!', '  python3 manage.py runserver']],
  [[uvicorn], ['python main.py!', ' python -c from multiprocessing.spawn import spawn_main']],
])('nothing but tools: %#', (tools, rows) => {
  expect(bystanderIn(tools, rows)).toBeUndefined();
});

test.each([
  ['start-server-and-test', [viteServer], ['node /a/start-server-and-test dev', ' npm run dev', '  node /a/vite']],
  ['nodemon', [viteServer], ['node /a/concurrently', ' node /a/vite', ' node /a/nodemon api.js']],
  ['sleep', [viteServer], ['sh -c x', ' node /a/vite', ' sleep 3']],
  ['sh', [viteServer], ['sh -c x!', ' node /a/vite']],
  ['main', [tscWatch], ['node /a/nest start --watch', ' node dist/main']],
  ['nest', [tscWatch], ['node /a/nest start --watch!']],
  ['app', [esbuildWatch], ['node build.mjs', ' /a/esbuild --service=1', ' node app.js']],
  ['tsc', [tscWatch], ['node /a/run-p a b', ' node /a/tsc -w', ' node /a/tsc -w']],
  ['sleep', [tscWatch], ['sleep 999']],
])('%s is a bystander: %#', (name, tools, rows) => {
  expect(bystanderIn(tools, rows)).toBe(name);
});
