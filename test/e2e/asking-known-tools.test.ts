import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { BAD, GOOD, passing, statusAfter, TSCONFIG, viteCommand } from '../helpers/known-tools.js';
import { ask, COUNT, onLinux, PROJECT, startPlain, TSC, VITE } from '../helpers/program.js';
import { freePort, pageAt } from '../helpers/server.js';

test.each(['vite.config.mjs', 'plugins.js'])("a cycle does not cover the tool's own %s", async (config) => {
  const files = {
    'index.html': '<script type="module" src="./main.js"></script>',
    'main.js': 'console.log(1)',
    'vite.config.mjs': "import plugins from './plugins.js'; export default { plugins };",
    'plugins.js': 'export default [];',
    // Without this folder, vite compiles its config into a file that comes and goes beside it.
    'node_modules/.keep': '',
  };
  const folder = await passing(files, [`${COUNT} exec ${VITE} build --watch`]);
  expect([await statusAfter(folder, { 'main.js': 'console.log(2)' }), folder.lines('../runs').length]).toEqual([0, 2]);
  expect(await statusAfter(folder, { [config]: 'export default {', 'main.js': 'console.log(3)' })).toBe(1);
});

onLinux.each([
  ['in the same script', (vite) => ({ dev: `${TSC} && ${vite}` })],
  ['in a script of its own', (vite) => ({ predev: TSC, dev: vite })],
])('a cycle does not cover a step that has run before the tool, %s', async (_, scriptsOf) => {
  const manifest = JSON.stringify({ scripts: scriptsOf(await viteCommand()) });
  const files = { 'package.json': manifest, 'tsconfig.json': TSCONFIG, 'a.ts': GOOD };
  const folder = await passing(files, ['npm', 'run', 'dev']);
  expect(await statusAfter(folder, { 'a.ts': BAD })).toBe(2);
  expect(await statusAfter(folder, { 'a.ts': GOOD })).toBe(0);
});

test('a tool that rests on a broken config when it is restarted gives no verdict, and says so', async () => {
  const script = `try {
      require('${PROJECT}/node_modules/esbuild').context(require('./build.config.cjs')).then((one) => one.watch());
    } catch (error) {
      console.error(error);
      require('fs').watch('build.config.cjs', () => {});
    }`;
  const config = "module.exports = { entryPoints: ['a.js'], outdir: 'dist', logLevel: 'info' };";
  const folder = await passing({ 'build.cjs': script, 'build.config.cjs': config, 'a.js': '1' }, ['node', 'build.cjs']);
  folder.write('build.config.cjs', 'module.exports = {');
  const { status, stdout, stderr } = await ask(folder, ['--timeout', '25000']);
  expect([status, stdout]).toEqual([3, expect.stringContaining('SyntaxError')]);
  expect(stderr).toContain('gone idle before its first build');
});

test('a lone tsc behind npm answers without a restart, unless the question is --fresh', async () => {
  const manifest = JSON.stringify({ scripts: { types: `${TSC} -w` } });
  const files = { 'package.json': manifest, 'tsconfig.json': TSCONFIG, 'a.ts': GOOD, 'b.ts': GOOD };
  const folder = makeFolder(files);
  const run = startPlain(folder, ['npm', 'run', 'types']);
  const starts = () => run.stdout.split('Starting compilation in watch mode').length - 1;
  await expect.poll(() => run.stderr).toContain('success');
  expect([await statusAfter(folder, { 'a.ts': `${GOOD}\n`, 'b.ts': BAD }), starts()]).toEqual([1, 1]);
  expect((await ask(folder, ['--fresh'])).status).toBe(1);
  await expect.poll(starts).toBe(2);
});

test("vite's error stands until the file that it names is saved", async () => {
  const port = await freePort();
  const folder = await passing({ 'a.ts': 'let a = 1));', 'b.ts': GOOD }, [
    VITE,
    '--host',
    '127.0.0.1',
    '--port',
    `${port}`,
  ]);
  await pageAt(port, '/b.ts');
  await pageAt(port, '/a.ts');
  await expect.poll(() => statusAfter(folder, {})).toBe(1);
  expect([await statusAfter(folder, { 'b.ts': `${GOOD}\n` }), await statusAfter(folder, { 'a.ts': GOOD })]).toEqual([
    1, 0,
  ]);
});

test('the answer for a script that has exited holds what came before a reload of its vite', async () => {
  const lines = ['  VITE v8.0.0  ready in 5 ms', 'THE FAILURE', '6:45:23 AM [vite] page reload report.html'];
  const folder = makeFolder({ lines: `${lines.join('\n')}\n` });
  const run = startPlain(folder, ['head -1 lines; sleep 1; tail -2 lines; sleep 1; exit 5']);
  await expect.poll(() => run.stderr).toContain('exit 5');
  expect(await ask(folder)).toMatchObject({ status: 5, stdout: `${lines.join('\n')}\n` });
});
