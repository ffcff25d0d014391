import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  configOf,
  COUNT,
  ESBUILD,
  awaitRuns,
  expectRuns,
  GATE,
  runToEnd,
  startPlain,
  statesIn,
  TSC,
} from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { WATCHING_TOOL } from '../helpers/watching-tool.js';

function withTool(files = {}) {
  const folder = makeFolder({ source: 'good\n', ...files });
  folder.write('../tool', WATCHING_TOOL, 0o755);
  return folder;
}

test.each([
  ['tsc', [TSC, '--watch', '--noEmit', '--lib', 'es5', '--skipLibCheck', 'a.ts'], 'const a: number = "";'],
  ['esbuild', [ESBUILD, '--watch', '--outfile=../out.js', 'a.ts'], 'const a = ;'],
])('each cycle of the real %s is a run', async (_, command, broken) => {
  const folder = makeFolder({ 'a.ts': 'const a = 1;' });
  const screen = startScreen(folder, ['--errors-file', '../errors', ...command]);
  await screen.expectStatus(/^ success /);
  folder.write('a.ts', broken);
  await screen.expectStatus(/^ failed {2}1 error/);
  await expect.poll(() => folder.read('../errors')).toMatch(/a\.ts:1:/);
  folder.write('a.ts', 'const a = 2;');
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
