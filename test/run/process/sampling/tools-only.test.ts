import { expect, test } from 'vitest';
import { esbuildWatch } from '../../../../source/output/cycles/tools/esbuild.js';
import { django, uvicorn } from '../../../../source/output/cycles/tools/python-servers.js';
import { tscWatch } from '../../../../source/output/cycles/tools/tsc.js';
import { viteServer } from '../../../../source/output/cycles/tools/vite.js';
import { readCommandLine } from '../../../../source/run/process/command-line.js';
import { surveyCompany } from '../../../../source/run/process/sampling/tools-only.js';

/** Each row is a process, indented one more than its parent. `!` marks one that has lost a child. */
function bystanderIn(tools, rows, conduct = {}) {
  const depthOf = (row) => row.search(/\S/);
  const members = rows.map((row, pid) => ({
    ...readCommandLine(row.replace('!', '').trim().split(' ')),
    pid,
    parent: rows.slice(0, pid).findLastIndex((other) => depthOf(other) < depthOf(row)),
    hasLostChild: row.includes('!'),
  }));
  const builds = tools.map((tool) => ({ tool, prefix: '' }));
  return surveyCompany(members, builds, conduct).bystander;
}

test.each([
  [[viteServer], ['npm run dev', ' sh -c vite', '  node /a/.bin/vite', '   /a/esbuild --service=1', '   workerd']],
  [[viteServer], ['node /a/yarn-4.5.0.cjs dev', ' node -r /a/.pnp.cjs /a/vite.js']],
  [[viteServer], ['bun run dev', ' node /a/vite --port 1']],
  [[viteServer], ['bun dev', ' node /a/vite']],
  [[viteServer], ['node --run dev', ' sh -c vite', '  node /a/vite']],
  [
    [viteServer],
    ['pnpm dev', " sh -c trap '' INT TERM HUP", ' node /a/node_modules/dotenv-cli/cli.js', '  node /a/vite'],
  ],
  [[viteServer], ['node /a/node_modules/concurrently/dist/bin/index.js -r -n web vite', ' node /a/vite']],
  [[tscWatch], ['sh -c tsgo -w -p test', ' /a/tsgo -w -p test']],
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
  ['mocha', [esbuildWatch], ['node /a/mocha', ' /a/esbuild --service=1']],
  ['suite', [tscWatch], ['node --test suite.js', ' node /a/tsc -w']],
  ['npm', [tscWatch], ['npm test', ' node /a/tsc -w']],
  ['pnpm', [esbuildWatch], ['node /a/pnpm run test:build', ' node suite.js']],
  ['e2e.ts', [viteServer], ['bun e2e.ts', ' node /a/vite']],
  ['concurrently', [viteServer], ['node /a/concurrently --raw -n api,web api vite', ' node /a/vite']],
])('%s is a bystander: %#', (name, tools, rows) => {
  expect(bystanderIn(tools, rows)).toBe(name);
});

test.each([{ listens: true }, { isMarked: true }])('a server that starts a compiler is a bystander: %j', (conduct) => {
  expect(bystanderIn([tscWatch], ['node server.js', ' node /a/tsc -w'], conduct)).toBe('server');
});
