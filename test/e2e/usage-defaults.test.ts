import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inside, makeFolder } from '../helpers/folder.js';
import {
  ask,
  awaitRuns,
  CLI,
  COUNT,
  GATE,
  isAlive,
  onLinux,
  PROJECT,
  runToEnd,
  startPlain,
} from '../helpers/program.js';
import { startWithEditor } from '../helpers/scenes.js';
import { KEYS, openTerminal, startScreen } from '../helpers/screen.js';

onLinux.each(['kill -35 $$', 'seq 200000; kill -64 $$'])('%s fails on a pty', async (command) => {
  await startScreen(makeFolder(), [command]).expectStatus(/failed: exit 1[69]\d/);
});

onLinux('a command that closes its terminal goes on to its end', async () => {
  const screen = startScreen(makeFolder(), ['--stdin', 'echo one; exec < /dev/null > /dev/null 2>&1; sleep 0.3']);
  await screen.expectStatus('success');
  expect(screen.top()).toBe('one');
});

test('a script that floods its pipe does not turn the error of its esbuild into a pass', () => {
  const folder = makeFolder({
    'a.js': 'let a = ;',
    'build.cjs': `require('${PROJECT}/node_modules/esbuild').context({ entryPoints: ['a.js'], outdir: '../out', logLevel: 'info' })
      .then((context) => context.watch()).then(() => { for (let n = 0; n < 3000; n++) console.log('line '.repeat(16)); })`,
  });
  const pipeline = `{ ${CLI} --once --timeout 8000 node build.cjs; echo $? > ../status; } | { sleep 1; cat > /dev/null; }`;
  folder.sh(pipeline);
  expect(folder.read('../status')).not.toBe('0\n');
});

test('a build that goes on after an error is running, and a save does not stop it', async () => {
  const folder = makeFolder({ 'a.c': '' });
  folder.write(
    '../make',
    `#!/bin/sh\n${COUNT} echo 'a.c:1:1: error: no'; echo 'make: *** [a.o] Error 1'; ${GATE} exit 2`,
    0o755,
  );
  const screen = startScreen(folder, ['-f', '../make']);
  await screen.expectStatus(/running 2s.*1 error/);
  folder.write('a.c', 'saved');
  await screen.expectStatus(/running \ds.*pending/);
  await awaitRuns(folder, 1);
});

test('a followed log opens at its end, and no word in it fails it', async () => {
  const folder = makeFolder({ 'app.log': `${'line\n'.repeat(50)}Watching for file changes\nERROR declined\n` });
  const screen = startScreen(folder, ['tail', '-n', '99', '-F', 'app.log']);
  await screen.expectRow('ERROR declined');
  folder.write('a.js', '');
  await screen.expectStatus(/^ running 4s(?!.*(reload|pending))/);
});

test.each([[[]], [['-f']]])('with -n and %j, a run that does not end is shown', async (flags) => {
  const command = 'if [ -e ../ran ]; then echo second; sleep 99; fi; touch ../ran; echo first';
  await startScreen(makeFolder(), ['-n', '0.1', ...flags, command]).expectTop('second');
});

test.each([':q', ':q!', ':wq', ':x'])('%s quits', async (keys) => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['touch', '../ran']);
  await screen.expectStatus('success');
  screen.type(`${keys}\r`);
  expect(await screen.exited).toBe(0);
  expect(folder.sh('ls')).toBe('');
});

test('arguments that have no clear place are refused', async () => {
  const screen = startScreen(makeFolder(), ['true &']);
  await screen.expectStatus('success');
  screen.type(':touch made\r');
  await screen.expectStatus(/not added/);
  expect(screen.status()).not.toContain('args:');
});

test('a result is called narrowed exactly when its run was', async () => {
  const folder = makeFolder();
  folder.write('../check', '#!/bin/sh\n[ $# = 0 ]', 0o755);
  const screen = startScreen(folder, ['../check']);
  const titles = [];
  screen.terminal.onTitleChange((title) => titles.push(title));
  await screen.expectStatus('success');
  screen.type(':-k\r');
  await screen.expectStatus(/failed.*args: -k/);
  expect(titles.at(-1)).toBe('failed: ../check -k - trackit');
  await ask(folder);
  await screen.expectStatus(/success(?!.*args)/);
  expect(titles.at(-1)).toBe('success: ../check - trackit');
});

test('a single run gets the end of its input', () => {
  expect(runToEnd(makeFolder(), ['--once', '--stdin', 'wc', '-l'], { input: '1\n2\n' }).stdout.trim()).toBe('2');
});

test("clearing the screen keeps the run's errors in the errors file and in the summary", async () => {
  const command = `echo 'a.c:1:1: error: early'; ${GATE} echo late; exit 1`;
  const { folder, screen } = startWithEditor({}, ['--errors-file', '../errors', command]);
  await screen.expectStatus('1 error');
  screen.type('c');
  await screen.expectTop('');
  folder.write('../go', '');
  await screen.expectStatus('failed');
  screen.type('q');
  await screen.expectText('a.c:1:1: error: early');
  expect(folder.read('../errors')).toContain('early');
});

test('under Bun it says that it needs Node', () => {
  const folder = makeFolder({ 'bun.cjs': 'process.versions.bun = "1"' });
  const done = runToEnd(folder, ['-r', './bun.cjs', CLI, 'true'], { program: process.execPath });
  expect(done).toMatchObject({ status: 2, stderr: expect.stringContaining('needs Node') });
});

onLinux('after kill -9 the terminal is back on its main screen', async () => {
  const folder = makeFolder();
  const screen = openTerminal(folder, ['sh', '-c', `${CLI} 'echo $PPID > ../pid'; sleep 99`]);
  await screen.expectStatus('success');
  process.kill(Number(folder.read('../pid')), 'SIGKILL');
  await expect.poll(screen.isAlternate).toBe(false);
  expect(screen.terminal.modes.wraparoundMode).toBe(true);
});

onLinux.each(['kill %1', 'bg; sleep 1; kill %1'])('%s ends a suspended trackit', async (line) => {
  const folder = makeFolder();
  const screen = openTerminal(folder, ['bash', '--norc']);
  screen.type(`${CLI} 'echo $PPID > ../pid; exec sleep 99'\r`);
  await screen.expectStatus('running');
  screen.type(KEYS.ctrl('z'));
  await screen.expectText('Stopped');
  screen.type(`${line}\r`);
  await expect.poll(() => isAlive(folder.read('../pid').trim())).toBe(false);
});

const COMMIT = 'git commit -q --allow-empty -m';

test.each([
  ['git shortlog -sn', '.', `${COMMIT} second`, /2\s+Test/],
  ['git --git-dir=../work/.git --work-tree=../work status -s', '../other', 'echo 2 > a', 'M a'],
  ['git log --oneline', '../hooks', `cd ../hooks; ${COMMIT} second`, 'second'],
  ['git log --oneline', '../index', `cd ../index; ${COMMIT} second`, 'second'],
  ['git -C ../other log --oneline; git -C ../work log --oneline', '../other', `${COMMIT} second`, 'second'],
  ['git log --oneline; grep -rn TODO --exclude-dir=.git', '.', 'echo TODO now > a', 'TODO now'],
  ['git log -p', '.', 'echo "a binary" > .gitattributes', 'Binary files'],
])('%s in %s does not go stale', async (command, place, change, expected) => {
  const folder = makeFolder({ a: '1\n' });
  folder.sh(`git init -q; git add .; ${COMMIT} first; git init -q ../other; (cd ../other; ${COMMIT} other)`);
  folder.sh('git worktree add -q --detach ../hooks; git worktree add -q --detach ../index');
  const screen = startScreen(inside(folder, place), [command], { env: { LC_ALL: 'C' } });
  await screen.expectStatus(/success|failed/);
  folder.sh(change);
  await screen.expectText(expected);
});

test('a graph with an interval follows the refs too', async () => {
  const folder = makeFolder();
  folder.sh(`git init -q; ${COMMIT} first`);
  const screen = startScreen(folder, ['-n', '999', 'git', 'log', '--oneline']);
  await screen.expectText('first');
  folder.sh(`${COMMIT} second`);
  await screen.expectText('second');
});

test.each([
  ['.gitignore', ['--plain', 'true'], '.gitignore is over 32 MiB'],
  ['Makefile', ['--plain'], 'Makefile is over 32 MiB'],
  ['.env', ['--once', '--env-file', '.env', 'true'], '.env: the file is over 1 MiB'],
])('a %s of gigabytes is left unread, with a word', async (name, args, message) => {
  const folder = makeFolder({ [name]: '' });
  truncateSync(folder.resolve(name), 3 * 2 ** 30);
  const run = startPlain(folder, args);
  await expect.poll(() => run.stdout + run.stderr).toContain(message);
});
