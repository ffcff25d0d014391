import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, configOf, COUNT, expectRuns, GATE, PROJECT, runToEnd, startPlain, statesIn } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { WATCHING_TOOL } from '../helpers/watching-tool.js';

const TSC = join(PROJECT, 'node_modules/.bin/tsc');
const ESBUILD = join(PROJECT, 'node_modules/.bin/esbuild');

function withTool(files = {}) {
  const folder = makeFolder({ source: 'good\n', ...files });
  folder.write('../tool', WATCHING_TOOL, 0o755);
  return folder;
}

test.each([
  ['tsc', [TSC, '--watch', '--noEmit', '--lib', 'es5', '--skipLibCheck', 'a.ts'], 'const a: number = "";'],
  ['esbuild', [ESBUILD, '--watch=forever', '--outfile=../out.js', 'a.ts'], 'const a = ;'],
])('each cycle of the real %s is a run', async (_, command, broken) => {
  const folder = makeFolder({ 'a.ts': 'const a = 1;' });
  const screen = startScreen(folder, ['--errors-file', '../errors', ...command]);
  await screen.expectStatus(/^ success /);
  folder.write('a.ts', broken);
  await screen.expectStatus(/^ failed {2}1 error/);
  await expect.poll(() => folder.read('../errors')).toMatch(/a\.ts:1:/);
  folder.write('a.ts', 'const a = 2;');
  expect((await ask(folder)).status).toBe(0);
  await expect.poll(() => folder.read('../errors')).toBe('');
  screen.type('[');
  await screen.expectStatus(/history.*failed/);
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

test('a watch mode without a verdict, and esbuild without a keyboard, earn advice', async () => {
  await startScreen(makeFolder(), ['echo "Watch Usage"; sleep 999']).expectStatus('without its watch mode');
  await startScreen(makeFolder({ 'a.ts': '' }), [ESBUILD, '--watch', '--outfile=../out.js', 'a.ts']).expectStatus(
    '--stdin',
  );
});

test('a save from before the tool has said that it is watching is not lost', async () => {
  const folder = withTool();
  const run = startPlain(folder, [`${COUNT} ${GATE} ../tool`]);
  await expectRuns(folder, 1);
  folder.write('source', 'bad\n');
  await sleep(500);
  folder.write('../go', '');
  expect((await ask(folder)).status).toBe(1);
  expect(run.stdout).toContain('TS2322');
});

test("an error in the middle of a flood fails esbuild's first cycle", () => {
  const command =
    'seq 100000; echo "✘ [ERROR] Unexpected"; seq 100000; sleep 0.5; echo "[watch] build finished, watching for changes..."; sleep 999';
  expect(runToEnd(makeFolder(), ['--once', command], { stdio: 'ignore' }).status).toBe(1);
});
