import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  awaitRuns,
  configOf,
  COUNT,
  ESBUILD,
  expectRuns,
  GATE,
  onLinux,
  PROJECT,
  runToEnd,
  startPlain,
  statesIn,
  TSC,
  VITE,
} from '../helpers/program.js';
import { withTool } from '../helpers/scenes.js';
import { startScreen } from '../helpers/screen.js';
import { freePort, pageAt } from '../helpers/server.js';

test.each([
  ['tsc', [TSC, '--watch', '--noEmit', '--lib', 'es5', '--skipLibCheck', 'a.ts'], 'const a: number = "";'],
  ['esbuild', [ESBUILD, '--watch', '--outfile=../out.js', 'a.ts'], 'const a = ;'],
])('each cycle of the real %s is a run', async (_, command, broken) => {
  const folder = makeFolder({ 'a.ts': 'const a = 1;' });
  const screen = startScreen(folder, ['--errors-file', '../errors', ...command]);
  await screen.expectStatus(/^ success /);
  folder.writeAtomically('a.ts', broken);
  await screen.expectStatus(/^ failed {2}1 error/);
  await expect.poll(() => folder.read('../errors')).toMatch(/a\.ts:1:/);
  folder.writeAtomically('a.ts', 'const a = 2;');
  await expect.poll(() => folder.read('../errors')).toBe('');
  await screen.expectStatus(/^ success /);
  screen.type('[');
  await screen.expectStatus(/history.*failed/);
  expect((await ask(folder)).status).toBe(0);
});

test('a later job follows each cycle that passes, and is skipped after one that fails', async () => {
  const folder = withTool({
    'trackit.toml': configOf({ types: '../tool', tests: { command: COUNT, after: 'types' } }),
  });
  startPlain(folder, []);
  await expectRuns(folder, 1);
  folder.write('source', 'bad\n');
  expect(statesIn(await ask(folder, ['--json']))).toEqual({ types: 'failed', tests: 'skipped' });
  folder.write('source', 'good\n');
  await expectRuns(folder, 2);
});

test('a save that the tool misses costs nothing unasked, and is never passed', async () => {
  const folder = withTool();
  const screen = startScreen(folder, ['../tool', 'deaf']);
  await screen.expectStatus(/^ success /);
  folder.write('source', 'bad\n');
  await sleep(3000);
  await screen.expectStatus(/^ success (?!.*pending)/);
  expect(folder.lines('../starts')).toHaveLength(1);
  expect(await ask(folder)).toMatchObject({ status: 1, stdout: expect.stringContaining('TS2322') });
});

test('with --restart, a save restarts the tool', async () => {
  const folder = withTool();
  startPlain(folder, ['--restart', '../tool']);
  await expectRuns(folder, 1, '../starts');
  folder.write('source', 'good again\n');
  await expectRuns(folder, 2, '../starts');
});

test('with a ready line too, a cycle with errors fails', () => {
  expect(runToEnd(withTool({ source: 'bad' }), ['--once', '--ready', 'Watching for', '../tool']).status).toBe(1);
});

test('"built in 95ms" inside a longer command is no verdict', () => {
  expect(runToEnd(makeFolder(), ['--once', 'echo "built in 95ms."; sleep 1; exit 3']).status).toBe(3);
});

test('a watch mode without a verdict is watching', async () => {
  await startScreen(makeFolder(), ['echo "Watch Usage"; sleep 999']).expectStatus(/^ watching /);
});

test('a save from before the tool has said that it is watching is not lost', async () => {
  const folder = withTool();
  const run = startPlain(folder, [`${COUNT} ${GATE} ../tool`]);
  await awaitRuns(folder, 1);
  folder.write('source', 'bad\n');
  await sleep(500);
  folder.write('../go', '');
  expect((await ask(folder)).status).toBe(1);
  expect(run.stdout).toContain('TS2322');
});

test("an error in the middle of a flood fails esbuild's first cycle", () => {
  const script = `const flood = 'a line\\n'.repeat(100_000);
    console.log(flood + '✘ [ERROR] Unexpected\\n' + flood);
    setTimeout(() => console.log('[watch] build finished, watching for changes...'), 1500);
    setInterval(() => undefined, 1000);`;
  const folder = makeFolder({ 'build.cjs': script });
  expect(runToEnd(folder, ['--once', 'node', 'build.cjs'], { stdio: 'ignore' }).status).toBe(1);
});

test('a cycle that falls silent ends a question, and --once, with exit 3', async () => {
  const script = "console.log('watching for file changes...\\n[mine] boom'); setInterval(() => undefined, 1000);";
  const folder = makeFolder({ 'build.cjs': script });
  await startScreen(folder, ['node', 'build.cjs']).expectText('boom');
  const once = startPlain(folder, ['--once', 'node', 'build.cjs']);
  expect(await ask(folder)).toMatchObject({ status: 3, stderr: expect.stringContaining('come to rest without') });
  expect(await once.exited).toBe(3);
});

test('a later job does not start on a save that the tool has missed', async () => {
  const folder = withTool({
    'trackit.toml': configOf({ types: '../tool deaf', tests: { command: COUNT, after: 'types' } }),
  });
  const run = startPlain(folder, []);
  await expect.poll(() => run.stderr).toContain('tests: success');
  folder.write('source', 'bad\n');
  await expect.poll(() => run.stderr).toContain('tests: skipped');
  expect(folder.lines('../runs')).toHaveLength(1);
});

const TSCONFIG = JSON.stringify({ compilerOptions: { noEmit: true, lib: ['es5'], types: [], skipLibCheck: true } });
const GOOD = 'export const n: number = 1;\n';
const BAD = 'export const n: number = "one";\n';

async function viteCommand() {
  return `${VITE} --host 127.0.0.1 --port ${await freePort()}`;
}

/** Starts trackit, and returns once its command has passed. */
async function passing(files, args) {
  const folder = makeFolder({ '.gitignore': 'dist\nnode_modules\n', ...files });
  const run = startPlain(folder, args);
  await expect.poll(() => run.stderr).toMatch(/success|: up/);
  expect((await ask(folder)).status).toBe(0);
  return folder;
}

async function statusAfter(folder, files) {
  for (const [name, text] of Object.entries(files)) folder.write(name, text);
  return (await ask(folder)).status;
}

describe('a command that is more than a known tool is judged by its exit', () => {
  // It waits for vite's banner, runs its "tests" for longer than a verdict takes, and fails.
  const testScript = (vite) => `const vite = require('child_process').spawn('sh', ['-c', 'exec ${vite}']);
    vite.stdout.on('data', (text) => {
      process.stdout.write(text);
      if (text.includes('ready in')) setTimeout(() => (vite.kill(), process.exit(7)), 2500);
    });`;

  test.each([
    ['a test script that starts vite', () => 'node test.cjs'],
    [
      'a shell that sleeps beside vite',
      (vite) => `${vite} > ../log & until grep ready.in ../log; do sleep 0.1; done; sleep 2.5; exit 7`,
    ],
    ['a shell that sleeps beside tsc', () => `${TSC} -w & sleep 6; exit 7`],
  ])('%s', async (_, commandOf) => {
    const vite = await viteCommand();
    const jobs = { e2e: commandOf(vite), deploy: { command: COUNT, after: 'e2e' } };
    const folder = makeFolder({
      'test.cjs': testScript(vite),
      'tsconfig.json': TSCONFIG,
      'a.ts': GOOD,
      'trackit.toml': configOf(jobs),
    });
    const run = startPlain(folder, ['--once']);
    expect([await run.exited, folder.lines('../runs')]).toEqual([1, []]);
    expect(run.stderr).toContain('e2e: exit 7');
  });

  test.each([
    ['lives', 'sleep 999'],
    ['dies', 'exec node -e nothing'],
  ])('a script whose app %s after it has compiled', async (_, app) => {
    const script = `const ts = require('${PROJECT}/node_modules/typescript');
      const report = (found, ...rest) => {
        console.log('6:45:16 AM - ' + found.messageText);
        if (found.code === 6194) require('child_process').spawn('sh', ['-c', '${app}']);
        if (found.code === 6194) setTimeout(() => process.exit(7), 2500);
      };
      ts.createWatchProgram(ts.createWatchCompilerHost('tsconfig.json', {}, ts.sys, undefined, undefined, report));`;
    const folder = makeFolder({ 'start.cjs': script, 'tsconfig.json': TSCONFIG, 'a.ts': GOOD });
    expect(await startPlain(folder, ['--once', 'node', 'start.cjs']).exited).toBe(7);
  });

  test('with --no-server, whatever it is', async () => {
    const run = startPlain(makeFolder(), ['--once', '--no-server', '--timeout', '4000', await viteCommand()]);
    expect(await run.exited).toBe(124);
  });
});

test.each([
  ['npm', ['npm', 'run', 'dev']],
  ['a shell script', ['sh', 'dev.sh']],
  ['a shell that also starts tsc', ['sh', 'both.sh']],
])('vite keeps its verdict behind %s', async (_, command) => {
  const vite = await viteCommand();
  const folder = makeFolder({
    'package.json': JSON.stringify({ scripts: { predev: 'true', dev: vite } }),
    'dev.sh': `mkdir -p dist; ${vite}; true`,
    'both.sh': `${vite} & ${TSC} -w & wait`,
    'tsconfig.json': TSCONFIG,
    'a.ts': GOOD,
  });
  expect(await startPlain(folder, ['--once', ...command]).exited).toBe(0);
});

describe('one build does not speak for another', () => {
  test('two tsc', async () => {
    const files = { 'a/tsconfig.json': TSCONFIG, 'a/n.ts': GOOD, 'b/tsconfig.json': TSCONFIG, 'b/n.ts': GOOD };
    const folder = await passing(files, [`${TSC} -w -p a & ${TSC} -w -p b & wait`]);
    expect(await statusAfter(folder, { 'a/n.ts': BAD })).toBe(1);
    expect(await statusAfter(folder, { 'b/n.ts': `${GOOD}\n` })).toBe(1);
    expect(await statusAfter(folder, { 'a/n.ts': GOOD })).toBe(0);
    expect(await statusAfter(folder, { 'a/n.ts': `${GOOD}\n`, 'b/n.ts': BAD })).toBe(1);
  });

  test("a compiler that clears the screen leaves the other's errors on it", async () => {
    const files = { 'a/tsconfig.json': TSCONFIG, 'a/n.ts': BAD, 'b/tsconfig.json': TSCONFIG, 'b/n.ts': GOOD };
    const folder = makeFolder(files);
    const screen = startScreen(folder, [`${TSC} -w -p a & ${TSC} -w -p b & wait`]);
    await screen.expectStatus(/^ failed /);
    // The bar says so once the first has failed, while a question waits for the second too.
    expect((await ask(folder)).status).toBe(1);
    folder.write('b/n.ts', `${GOOD}\n`);
    await screen.expectText(/error TS2322[^]*File change detected[^]*Found 0 errors/);
  });

  test('two esbuild contexts in one script, also on the screen', async () => {
    const script = `const { context } = require('${PROJECT}/node_modules/esbuild');
      for (const name of ['a.js', 'b.js']) context({ entryPoints: [name], outdir: 'dist', logLevel: 'info' }).then((one) => one.watch());`;
    const folder = makeFolder({ '.gitignore': 'dist\n', 'build.cjs': script, 'a.js': '1', 'b.js': '1' });
    const screen = startScreen(folder, ['node', 'build.cjs']);
    await screen.expectStatus(/^ success /);
    expect(await statusAfter(folder, { 'a.js': 'let a = ;' })).toBe(1);
    expect(await statusAfter(folder, { 'b.js': '2' })).toBe(1);
    folder.write('a.js', '2');
    await screen.expectStatus(/^ success /);
  });
});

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
  expect(stderr).toContain('come to rest before its first cycle');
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

describe('a watcher that quits when its input is closed', () => {
  test.each([
    ['let a = 1;', 0],
    ['let a = ;', 1],
  ])('is started again on its own word, as esbuild is, and judges %s', async (source, status) => {
    const folder = makeFolder({ 'a.js': source, 'dev.sh': `${COUNT} ${ESBUILD} a.js --outdir=../out --watch` });
    const run = startPlain(folder, ['--once', 'sh', 'dev.sh']);
    expect([await run.exited, folder.lines('../runs').length]).toEqual([status, 2]);
  });

  const watcher = `require('fs').appendFileSync('../runs', '\\n');
    process.stdin.on('end', () => process.exit(0)).resume(); setTimeout(() => process.exit(7), 1500);`;

  test.each([
    ['has an open one as a lone program with --watch', 'node watcher.js --watch', 7],
    ['has an open one as a package script with --watch', 'npm run dev', 7],
    ['is not run twice as the last of several steps', 'cat && node watcher.js --watch', 0],
    ['is not run twice for what it prints', 'echo "$ tsc --watch"; node watcher.js', 0],
  ])('%s', async (_, command, status) => {
    const manifest = JSON.stringify({ scripts: { dev: 'node watcher.js --watch -o out.css' } });
    const folder = makeFolder({ 'package.json': manifest, 'watcher.js': watcher });
    const run = startPlain(folder, ['--once', command]);
    expect([await run.exited, folder.lines('../runs').length]).toEqual([status, 1]);
  });

  test('has not passed if it is rollup, and has built nothing', async () => {
    expect(await startPlain(makeFolder(), ['--once', 'echo "bundles a.js → out.js..."']).exited).toBe(1);
  });
});

test.each(['en_AU', 'ko_KR'])('tsc gives its verdict under LANG=%s', async (locale) => {
  const env = { ...process.env, LANG: `${locale}.UTF-8`, LC_ALL: '' };
  const run = startPlain(makeFolder({ 'tsconfig.json': TSCONFIG, 'a.ts': BAD }), ['--wait', TSC, '-w'], { env });
  expect(await run.exited).toBe(1);
});
