import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { BAD, TSCONFIG } from '../helpers/known-tools.js';
import {
  ask,
  awaitRuns,
  configOf,
  COUNT,
  ESBUILD,
  expectRuns,
  GATE,
  runToEnd,
  startPlain,
  statesIn,
  TSC,
} from '../helpers/program.js';
import { withTool } from '../helpers/scenes.js';
import { startScreen } from '../helpers/screen.js';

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
  expect(await ask(folder)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('stopped using the processor without'),
  });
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
