import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { BAD, GOOD, passing, statusAfter, TSCONFIG, viteCommand } from '../helpers/known-tools.js';
import { ask, configOf, COUNT, PROJECT, startPlain, TSC } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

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
