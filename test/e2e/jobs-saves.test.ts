import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { awaitRuns, onLinux, VITE } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { expectPage, freePort, pageAt, serverSource } from '../helpers/server.js';
import { servingSource, WATCHES } from '../helpers/serving.js';

onLinux('no save of source is held, however many there are', async () => {
  const { port, screen, save } = await servingSource(serverSource);
  for (let count = 1; count <= 22; count++) {
    save(`save ${count}.`);
    await expectPage(port, `save ${count}.`);
    await screen.expectStatus(/^ up /);
  }
});

onLinux('a server that only speaks of watching is restarted', async () => {
  const { port, save } = await servingSource(
    (...given) => `console.log('Watching for changes in orders'); ${serverSource(...given)}`,
  );
  save('two');
  await expectPage(port, 'two');
});

onLinux('a save that draws no reaction is named, and a save of .env restarts the watcher', async () => {
  const { port, folder, screen, save } = await servingSource((...given) => WATCHES + serverSource(...given));
  save('two');
  await screen.expectStatus('no reload: server.js');
  expect(await pageAt(port)).toBe('one');
  folder.write('.env', 'A=1');
  await expectPage(port, 'two');
  await screen.expectStatus(/^ up (?!.*no reload).*after \.env/);
});

onLinux('a plain server beside vite follows its source', async () => {
  const command = `${VITE} --host 127.0.0.1 --port ${await freePort()} & node server.js`;
  const { port, screen, save } = await servingSource(serverSource, [command], { 'node_modules/.keep': '' });
  await screen.expectText('ready in');
  await screen.expectStatus(/^ up :\d+ :\d+/);
  save('two');
  await expectPage(port, 'two');
});

onLinux('a plain server gets a save from while vite was starting', async () => {
  const port = await freePort();
  const folder = makeFolder({
    'server.js': serverSource(port, 'one'),
    'vite.config.mjs': `import { existsSync } from 'node:fs'; while (!existsSync('../go')); export default {};`,
    'node_modules/.keep': '',
  });
  startScreen(folder, [`${VITE} --host 127.0.0.1 --port ${await freePort()} & node server.js`]);
  await expectPage(port, 'one');
  folder.write('server.js', serverSource(port, 'two'));
  folder.write('../go', '');
  await expectPage(port, 'two');
});

onLinux('source that is generated before a server starts beside vite restarts nothing', async () => {
  const generates = 'echo >> ../runs; sleep 0.5; echo "// $$" > stamp.js';
  const command = `${generates}; ${VITE} --host 127.0.0.1 --port ${await freePort()} & node server.js & wait`;
  const { folder } = await servingSource(serverSource, [command], { 'stamp.js': '', 'node_modules/.keep': '' });
  await sleep(5000);
  expect(folder.lines('../runs')).toHaveLength(1);
});

onLinux('a program that has once exited 0 can still become a server', async () => {
  const port = await freePort();
  const folder = makeFolder({ 'server.js': 'console.log("hello")' });
  const screen = startScreen(folder, ['node', 'server.js']);
  await screen.expectStatus('success');
  for (const text of ['one', 'two']) {
    folder.write('server.js', serverSource(port, text));
    await expectPage(port, text);
    await screen.expectStatus(/^ up /);
  }
});

onLinux('a server on a Unix socket is restarted, and told only of the changes since its last start', async () => {
  const source = `const fs = require('fs'); fs.rmSync('../app.sock', { force: true });
    require('net').createServer().listen('../app.sock', () => fs.appendFileSync('../runs', process.env.TRACKIT_CHANGED + '\\n'));`;
  const { folder, screen } = await servingSource(() => source);
  for (const [index, name] of ['a.js', 'b.js'].entries()) {
    folder.write(name, '1');
    await awaitRuns(folder, index + 2);
    await screen.expectStatus(new RegExp(`^ up .*after ${name}`));
  }
  expect(folder.lines('../runs')).toEqual(['', 'a.js', 'b.js']);
});

onLinux('a task with a port is not cut short by its own result', async () => {
  const ends = `setInterval(() => require('fs').existsSync('../go') && (require('fs').writeFileSync('result.csv', '1'), setTimeout(process.exit, 1500)), 999);`;
  const { folder, screen } = await servingSource((...given) => ends + serverSource(...given));
  folder.write('../go', '');
  await screen.expectStatus('success');
  expect(folder.lines('../starts').length).toBeLessThanOrEqual(2);
});
