import { describe, expect } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, configOf, COUNT, onLinux, startPlain, VITE } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { expectPage, freePort, pageAt } from '../helpers/server.js';
import { serving, SPIN } from '../helpers/serving.js';

describe('with no flags', () => {
  onLinux.each([
    ['a plain server is restarted', 'node server.js', 4],
    ['a server that reloads by itself is left to it', 'node --watch server.js', 1],
  ])('%s, and the bar follows a break and a fix', async (_, command, runs) => {
    const { port, folder, screen, save, expectUp } = await serving([COUNT + command]);
    await expectUp();
    save('two');
    await expectPage(port, 'two');
    await expectUp();
    save('two', ')');
    await screen.expectStatus(/^ failed.* 1 error/);
    save('three');
    await expectPage(port, 'three');
    await expectUp();
    expect([folder.lines('../runs').length, screen.text().includes('SyntaxError')]).toEqual([runs, false]);
    expect(folder.read('../log')).toMatch(new RegExp(`process: .* listens on ${port}[^]*save: .*server.js, while`));
  });

  onLinux('a save during the start of a plain server restarts it', async () => {
    const { port, folder, save } = await serving([`cp server.js ../old.js; ${SPIN}; node ../old.js`]);
    await expect.poll(() => folder.read('../old.js')).toContain('one');
    save('two');
    await expectPage(port, 'two');
  });

  onLinux.each([
    [['--no-restart', 'node', 'server.js']],
    [['-w.', '-c', 'node server.js']],
    [['--run', 'node server.js']],
  ])('%j gets the label and the advice, and is not restarted', async (args) => {
    const { port, screen, save, expectUp } = await serving(args);
    await expectUp();
    screen.resize(140, 24);
    save('two');
    await screen.expectStatus(/^ up .*changes pending.*see --server/);
    expect(await pageAt(port)).toBe('one');
  });

  onLinux('a watcher without a port is watching, and has failed after an error', async () => {
    const watcher = `require('fs').watch('.', () => console.log(require('fs').readFileSync('source', 'utf8')));`;
    const folder = makeFolder({ source: '', '../watch.js': watcher });
    const screen = startScreen(folder, ['node', '../watch.js']);
    await screen.expectStatus(/^ watching /);
    folder.write('source', 'source:1:1: error: bad');
    await screen.expectStatus(/^ failed .*1 error/);
    folder.write('source', 'good');
    await screen.expectStatus(/^ watching (?!.*(?:error|pending))/);
  });

  /** It watches `source`, and prints each of its lines a moment after the one before. */
  const SLOW_WATCHER = `const fs = require('fs');
    fs.watch('.', () => fs.readFileSync('source', 'utf8').split('\\n').forEach((line, n) => setTimeout(console.log, n * 700, line)));`;

  async function slowWatcher() {
    const folder = makeFolder({ source: '', '../watch.js': SLOW_WATCHER });
    const screen = startScreen(folder, ['node', '../watch.js']);
    await screen.expectStatus(/^ watching /);
    const say = (...lines) => folder.writeAtomically('source', lines.join('\n'));
    return { screen, say };
  }

  onLinux.each([
    ['', 'Watcher Process failed. Restarting on file change...'],
    ['', "Failed running 'a.js'. Waiting for file changes before restarting..."],
    ["Restarting 'a.js'", 'Crashed. Restarting is up to you'],
  ])('an error stays in view after %j and %j', async (before, after) => {
    const { screen, say } = await slowWatcher();
    say(before, 'source:1:1: error: bad', after);
    await screen.expectText(after);
    await screen.expectStatus(/^ failed .*1 error/);
    expect(screen.text()).toContain('error: bad');
  });

  onLinux('an old error that is printed again before a poller restarts is gone after the restart', async () => {
    const { screen, say } = await slowWatcher();
    say('source:1:1: error: bad');
    await screen.expectStatus(/^ failed .*1 error/);
    say('source:1:1: error: bad', '', ' * Restarting with stat');
    await screen.expectText('Restarting with stat');
    await screen.expectStatus(/^ watching (?!.*error)/);
  });

  onLinux('vite has failed when its reload has, and is up after the fix', async () => {
    const port = await freePort();
    const folder = makeFolder({ 'vite.config.mjs': 'export default {};', '.gitignore': 'node_modules' });
    const screen = startScreen(folder, [VITE, '--host', '127.0.0.1', '--port', `${port}`]);
    await screen.expectStatus(`up :${port}`);
    await ask(folder);
    folder.write('vite.config.mjs', 'export default {');
    await screen.expectStatus(/^ failed /);
    folder.write('vite.config.mjs', 'export default { };');
    await screen.expectStatus(/^ up (?!.*error)/);
  });

  onLinux('a test that opens a port is judged by its exit, and is a task once it has passed', async () => {
    const waitsForGo = `setInterval(() => require('fs').existsSync('../go') && process.exit(0), 50);`;
    const { folder, screen, save, port } = await serving(['--postpone', 'node', 'server.js']);
    await screen.expectStatus('waiting');
    save('one', waitsForGo);
    await screen.expectStatus(`up :${port}`);
    expect((await ask(folder, ['--timeout', '500'])).status).toBe(124);
    folder.write('../go', '');
    expect((await ask(folder)).status).toBe(0);
    folder.sh('rm ../go');
    save('two', waitsForGo);
    await expectPage(port, 'two');
    save('three', waitsForGo);
    await screen.expectStatus(/^ running .*changes pending/);
  });

  onLinux('a failing test that watches and writes into the project does not loop', async () => {
    const script = `const fs = require('fs'); fs.watch('.'); setTimeout(() => (fs.writeFileSync('report', '' + Math.random()), process.exit(1)), 1200);`;
    const folder = makeFolder({ 'test.js': script });
    const run = startPlain(folder, [`${COUNT} node test.js`]);
    await expect.poll(() => run.stderr).toContain('held report');
    expect(folder.lines('../runs')).toHaveLength(5);
  });

  onLinux(
    'a question about a server that nobody has marked ends with advice, and with the other verdicts',
    async () => {
      const jobs = { web: 'node server.js', e2e: { command: COUNT, after: 'web' }, lint: 'true' };
      const { folder, screen, port } = await serving([], { 'trackit.toml': configOf(jobs) });
      await screen.expectText('web up');
      const { status, stderr } = await ask(folder);
      expect([status, folder.lines('../runs')]).toEqual([3, []]);
      expect(stderr).toMatch(/web: no verdict: it listens on port .*--server[^]*lint: success/);
      folder.write('saved', '');
      expect(await ask(folder, ['--timeout', '25000'])).toMatchObject({
        status: 3,
        stderr: expect.stringContaining(`--ready-url http://localhost:${port}/`),
      });
    },
  );
});
