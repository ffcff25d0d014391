import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, configOf, COUNT, onLinux, runToEnd, startPlain, VITE } from '../helpers/program.js';
import { projectWith, startWithEditor } from '../helpers/scenes.js';
import { startScreen } from '../helpers/screen.js';
import { expectPage, freePort, pageAt, serverSource } from '../helpers/server.js';

const SPIN = 'node -e "for (const end = Date.now() + 2500; Date.now() < end; );"';

async function serving(args, files = {}) {
  const port = await freePort();
  const folder = makeFolder({ 'server.js': serverSource(port, 'one'), ...files });
  const screen = startScreen(folder, args, { env: { TRACKIT_LOG: folder.resolve('../log') } });
  const save = (text, more = '') => folder.write('server.js', serverSource(port, text) + more);
  const expectUp = () => screen.expectStatus(new RegExp(`^ up :${port} (?!.*(?:pending|error))`));
  return { port, folder, screen, save, expectUp };
}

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

test('a task with restart that never ends holds up no other job, and earns advice', async () => {
  const folder = projectWith({ web: { command: 'echo serving; sleep 999', restart: true }, lint: COUNT });
  const run = startPlain(folder, []);
  await expect.poll(() => run.stdout).toContain('serving');
  const asking = startPlain(folder, ['--wait']);
  await expect.poll(() => asking.stderr).toContain('waiting for web');
  folder.write('saved', '');
  await awaitRuns(folder, 2);
  await expect.poll(() => asking.stderr).toContain('server = true');
});

test('a server in plain mode gets a terminal, and the pipe gets no colour from it', () => {
  const command = String.raw`[ -t 1 ] && printf '\033[32mready\033[0m\n'; sleep 999`;
  expect(runToEnd(makeFolder(), ['--once', '--ready', 'ready', command])).toMatchObject({
    status: 0,
    stdout: 'ready\n',
  });
});

test('a ready line that is cleared at once still counts', () => {
  expect(
    runToEnd(makeFolder(), ['--once', '--json', '--ready', 'ready', String.raw`printf 'ready\n\033c'; sleep 999`])
      .status,
  ).toBe(0);
});

test.each([
  [['--ready', 'up', 'echo up; sleep 999'], 0],
  [['--ready', 'up', 'true'], 1],
  [['--ready', 'up', '--timeout', '50', 'sleep 999'], 124],
  [['--ready', '(', 'true'], 2],
])('a server under --once %j exits %i', (args, status) => {
  expect(runToEnd(makeFolder(), ['--once', ...args]).status).toBe(status);
});

test('a change that waits behind a first run earns a hint', async () => {
  const { folder, screen } = startWithEditor({}, ['echo up; sleep 999']);
  await screen.expectTop('up');
  folder.write('a.c', 'new');
  await screen.expectStatus('space restarts; see --server, --restart');
});

test('a build that is busy gets no advice about servers', async () => {
  const folder = makeFolder({ 'a.c': '' });
  const screen = startScreen(folder, ['for n in $(seq 14); do echo compiling $n; sleep 0.5; done; sleep 999'], {
    columns: 140,
  });
  await screen.expectTop('compiling 1');
  folder.write('a.c', 'saved');
  await screen.expectRow('compiling 14');
  expect(screen.status()).toMatch(/^ running \d+s +changes pending(?!.*--server)/);
});
