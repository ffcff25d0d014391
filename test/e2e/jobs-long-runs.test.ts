import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { awaitRuns, COUNT, runToEnd, startPlain } from '../helpers/program.js';
import { projectWith, startWithEditor } from '../helpers/scenes.js';
import { startScreen } from '../helpers/screen.js';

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
