import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, onLinux, runToEnd, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { expectPage, freePort, serverSource } from '../helpers/server.js';
import { servingSource, WATCHES } from '../helpers/serving.js';

test('a save that waits behind a worker without a port earns the flag, once', async () => {
  const folder = makeFolder();
  const run = startPlain(folder, ['echo working; sleep 999']);
  await expect.poll(() => run.stdout).toContain('working');
  folder.write('worker.js', '1');
  await expect.poll(() => run.stderr).toContain('use --restart');
  folder.write('worker.js', '2');
  await sleep(700);
  expect(run.stderr.match(/use --restart/g)).toHaveLength(1);
});

onLinux('a server behind npm gets the signal to stop once', async () => {
  const stops = `process.on('SIGTERM', () => (require('fs').appendFileSync('../signals', '\\n'), setTimeout(process.exit, 700)));`;
  const manifest = JSON.stringify({ scripts: { dev: 'exec node server.js' } });
  const { port, folder, save } = await servingSource(
    (...given) => stops + serverSource(...given),
    ['npm', 'run', 'dev'],
    {
      'package.json': manifest,
    },
  );
  save('two');
  await expectPage(port, 'two');
  expect(folder.lines('../signals')).toHaveLength(1);
});

onLinux('a save that draws no reaction gets no pass', async () => {
  const args = ['--server', '--no-restart', 'node', 'server.js'];
  const { folder, save } = await servingSource((...given) => WATCHES + serverSource(...given), args);
  save('two');
  expect(await ask(folder)).toMatchObject({ status: 3, stderr: expect.stringMatching(/no reload.* server\.js/) });
});

onLinux('a heartbeat in the log is no reload', async () => {
  const beat = `console.log('live reload is off'); setInterval(() => console.log('tick'), 2600);`;
  const { port, screen, save } = await servingSource((...given) => beat + serverSource(...given));
  await screen.expectRow('tick');
  save('two');
  await expectPage(port, 'two');
});

onLinux('a config that the server holds open is still saved by the user', async () => {
  const opens = `JSON.parse(require('fs').readFileSync(require('fs').openSync('shop.json', 'r+')));`;
  const args = ['--server', 'node', 'server.js'];
  const { folder, screen } = await servingSource((...given) => opens + serverSource(...given), args, {
    'shop.json': '{}',
  });
  folder.write('shop.json', '{');
  await screen.expectStatus('failed');
  expect((await ask(folder)).status).toBe(1);
});

onLinux('held data earns the key that restarts, and a table that the user names is not held', async () => {
  const args = ['-w', '.', '-w', 'named.csv', 'node', 'server.js'];
  const { folder, screen } = await servingSource(serverSource, args, { 'named.csv': '1', 'other.csv': '1' });
  folder.write('other.csv', '2');
  await screen.expectStatus(/space restarts +held other\.csv/);
  folder.write('named.csv', '2');
  await awaitRuns(folder, 2, '../starts');
});

onLinux('held data earns that key whatever its name says', async () => {
  const { folder, screen } = await servingSource(serverSource, ['node', 'server.js'], { 'workspace.csv': '1' });
  folder.write('workspace.csv', '2');
  await screen.expectStatus(/space restarts +held workspace\.csv/);
});

onLinux('a server that exits 0 on a signal from outside is said to be a task now', async () => {
  const { folder, screen } = await servingSource(
    (...given) => `process.on('SIGTERM', () => process.exit()); ${serverSource(...given)}`,
  );
  process.kill(Number(folder.lines('../starts')[0]));
  await screen.expectStatus(/success.*see --server/);
});

test('a ready pattern that backtracks fails the job, and freezes nothing', () => {
  const { status, stderr } = runToEnd(makeFolder(), [
    '--once',
    '--ready',
    '^(a+)+$',
    `echo ${'a'.repeat(60)}!; sleep 999`,
  ]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('the ready pattern backtracks')]);
});

test.each(['--once', '--wait'])('a timeout of %s names the address and its last answer', async (flag) => {
  const address = `http://127.0.0.1:${await freePort()}/`;
  const { status, stderr } = runToEnd(makeFolder(), [flag, '--timeout', '3000', '--ready-url', address, 'sleep 999']);
  expect([status, stderr]).toEqual([124, expect.stringContaining(`no connection to ${address}`)]);
});

onLinux.each(['w', 'w+'])(
  'a file that the server has open with %s restarts nothing, whatever its name',
  async (flags) => {
    const upload = `const fs = require('fs'); let count = 0, file;
    setInterval(() => { if (fs.existsSync('../go') && count < 10) fs.writeSync(file ??= fs.openSync('dump.sql', '${flags}'), ++count + '\\n'); }, 150);`;
    const { folder } = await servingSource((...given) => upload + serverSource(...given));
    folder.write('../go', '');
    await awaitRuns(folder, 10, 'dump.sql');
    expect(folder.lines('../starts')).toHaveLength(1);
  },
);

onLinux('a test with a port that rewrites an untracked report gets to its end', async () => {
  const report = `setTimeout(() => require('fs').writeFileSync('report.html', '' + Date.now()), 1200); setTimeout(process.exit, 2000);`;
  const folder = makeFolder({ 'test.js': report + serverSource(await freePort(), '') });
  folder.sh('git init -q; git add .; touch report.html');
  await startScreen(folder, ['node', 'test.js']).expectStatus('success');
  expect(folder.lines('../starts').length).toBeLessThanOrEqual(7);
});
