import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, COUNT, onLinux, startPlain } from '../helpers/program.js';
import { pageAt, serverSource } from '../helpers/server.js';
import { serving, SPIN } from '../helpers/serving.js';

describe('with --server', () => {
  onLinux('it is not up while it compiles', async () => {
    const { port, folder, screen, save } = await serving(['--server', `${SPIN} && node server.js`]);
    await screen.expectStatus('running');
    expect([(await ask(folder)).status, await pageAt(port)]).toEqual([0, 'one']);
    save('two', ')');
    expect((await ask(folder)).status).toBe(1);
  });

  onLinux('it must listen again, however long it rests before', async () => {
    const { port, folder, expectUp } = await serving(['--server', 'node', 'server.js']);
    await expectUp();
    folder.write('server.js', `setTimeout(() => { ${serverSource(port, 'late')} }, 3000);`);
    expect([(await ask(folder)).status, await pageAt(port)]).toEqual([0, 'late']);
  });

  onLinux.each([
    [['--server'], 3],
    [['--ready', 'listening'], 3],
    [['--server', '--no-restart'], 1],
  ])('with %j it has failed when it has crashed under its own watcher', async (flags, runs) => {
    const command = `${COUNT} node --watch -r ../say.js server.js`;
    const say = `require('fs').readFileSync('server.js', 'utf8').endsWith(')') || setTimeout(console.log, 300, 'listening');`;
    const { port, folder, save, expectUp } = await serving([...flags, command], { '../say.js': say });
    await expectUp();
    save('one', ')');
    expect(await ask(folder)).toMatchObject({ status: 1, stdout: expect.stringContaining('SyntaxError') });
    save('two');
    expect([(await ask(folder)).status, await pageAt(port), folder.lines('../runs').length]).toEqual([0, 'two', runs]);
  });

  test('the last error goes when a silent server is up again', async () => {
    const { screen, save } = await serving(['--server', 'node', 'server.js']);
    await screen.expectStatus(/^ up /);
    save('one', ')');
    await screen.expectText('SyntaxError');
    save('two');
    await screen.expectStatus(/^ up (?!.*error)/);
    expect(screen.text()).not.toContain('SyntaxError');
  });

  test('the last of many automatic saves reaches it', async () => {
    const folder = makeFolder({ 'app.js': '0' });
    const run = startPlain(folder, ['--server', '-s', '0', 'cat app.js > ../served; sleep 999']);
    const served = () => readFileSync(folder.resolve('../served'), { encoding: 'utf8', flag: 'a+' });
    for (let save = 1; save <= 25; save++) {
      // An editor does not wait for a run, but here each save must fall into a run of its own.
      if (save <= 17) await expect.poll(served).toBe(`${save - 1}`);
      folder.write('app.js', `${save}`);
    }
    await expect.poll(served).toBe('25');
    expect(run.stderr).not.toContain('held');
  });

  test('a file that is saved twice over is not taken for its output', async () => {
    const folder = makeFolder({ 'app.js': '0' });
    const env = { ...process.env, TRACKIT_LOG: folder.resolve('../log') };
    const run = startPlain(folder, ['--server', 'cat app.js > ../served; sleep 999'], { env });
    const judged = () => folder.lines('../log').filter((line) => /app.js modified: (?!noted)/.test(line)).length;
    await expect.poll(() => folder.read('../served')).toBe('0');
    for (const text of ['1', '2', '3', '4']) {
      folder.write('app.js', text);
      await expect.poll(() => folder.read('../served')).toBe(text);
      const before = judged();
      folder.write('app.js', text);
      await expect.poll(judged).toBeGreaterThan(before);
    }
    expect(run.stderr).not.toContain('held');
  });

  test('nor is a file that an editor moves away and writes anew', async () => {
    const folder = makeFolder({ 'app.js': '0' });
    const run = startPlain(folder, ['--server', 'cat app.js > ../served; sleep 999']);
    await expect.poll(() => folder.read('../served')).toBe('0');
    for (let save = 1; save <= 7; save++) {
      folder.sh(`mv app.js app.js~; sleep 0.1; printf ${save} > app.js; rm app.js~`);
      await expect.poll(() => folder.read('../served')).toBe(`${save}`);
    }
    expect(run.stderr).not.toContain('held');
  });

  onLinux('a question that starts a dead server again says so', async () => {
    const folder = makeFolder({ log: '' });
    const command = 'exec 3>> log; echo line >&3; echo up; until rm ../die 2> /dev/null; do sleep 0.05; done; exit 9';
    const run = startPlain(folder, ['--ready', 'up', command]);
    await expect.poll(() => run.stderr).toMatch(/: up\n[^]*held log|held log[^]*: up\n/);
    folder.write('../die', '');
    await expect.poll(() => run.stderr).toContain('exit 9');
    expect(await ask(folder)).toMatchObject({ status: 0, stderr: expect.stringContaining('it had died (exit 9)') });
  });
});
