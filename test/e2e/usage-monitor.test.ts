import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { ask, CLI, COUNT, GATE, runToEnd } from '../helpers/program.js';
import { KEYS, openTerminal, startScreen } from '../helpers/screen.js';

const HEADER = 'NAME     STATUS    NODE';
const pods = (count, statusOf = () => 'Running') =>
  `${HEADER}\n${numbered(count, (n) => `${`pod-${n}`.padEnd(9)}${statusOf(n).padEnd(10)}${'x'.repeat(90)}`)}`;

async function monitor(text, flags = []) {
  const folder = makeFolder({ pods: text });
  const screen = startScreen(folder, ['-n', '0.05', ...flags, `${COUNT}cat pods`]);
  await screen.expectText('pod-0');
  const awaitMoreRuns = () =>
    expect.poll(() => folder.lines('../runs').length).toBeGreaterThan(folder.lines('../runs').length + 3);
  return { folder, screen, awaitMoreRuns };
}

const inShell = (folder, line) =>
  openTerminal(folder, ['/bin/sh', '-c', line.replace('trackit', `'${CLI}'`)], {
    env: { EDITOR: 'echo >> ../opened' },
  });

test("a table's header stays through scrolling and a filter, until H", async () => {
  const { screen } = await monitor(pods(60, (n) => (n === 41 ? 'Crashed' : 'Running')));
  expect(screen.rows()[2]).toMatch(/^pod-1 /);
  screen.type('G');
  await screen.expectText(/^NAME.*pod-59/s);
  screen.type('&Crash\r');
  await screen.expectText(/^NAME.*\npod-41 .*\n\n/);
  screen.type(`${KEYS.escape}GH`);
  await screen.expectText(/^pod-37 /);
});

test('the last change stays marked with its time, a row that has gone stays too, and only a change rings', async () => {
  const { folder, screen, awaitMoreRuns } = await monitor(pods(5), ['--diff', '--notify']);
  await awaitMoreRuns();
  expect(screen.written).not.toContain('changed');
  folder.writeAtomically('pods', pods(5, (n) => (n === 1 ? 'Crashed' : 'Running')).replace(/pod-3.*\n/, ''));
  await screen.expectStatus(/changed \d\d:\d\d:\d\d {2}\+1 -2/);
  await awaitMoreRuns();
  expect(screen.marked(2)).toMatch(/^\.{9}Crashed\./);
  expect([screen.rows()[4].slice(0, 12), screen.style(4, 0)]).toEqual(['-pod-3   Run', 'Dim']);
  expect(screen.written.match(/\x07\x1b\]9;.*? changed\x07/g)).toHaveLength(1);
});

test.each([['-n 1 -d df -h'], ['-n1 -d ls -l']])("watch's habit %s gets a hint", (line) => {
  expect(runToEnd(makeFolder(), line.split(' '))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--diff'),
  });
});

test('a pipe is read as it comes, has no verdict and no command, and its problems open', async () => {
  const folder = makeFolder({ 'a.c': '' });
  const screen = inShell(
    folder,
    `{ echo first; ${GATE} echo second; sleep 0.2; echo 'a.c:3:1: error: no'; } | trackit`,
  );
  await screen.expectStatus(/^ reading /);
  folder.write('../go', '');
  await screen.expectStatus(/^ ended {2}1 error/);
  screen.type(' ');
  await screen.expectStatus('there is no command');
  expect((await ask(folder)).status).not.toBe(0);
  screen.type('\r');
  await expect.poll(() => folder.read('../opened')).toContain('a.c');
});

test('a pipe without an end is bounded, and quitting closes it', async () => {
  const screen = inShell(makeFolder(), 'yes | trackit -f --max-output 1');
  await screen.expectStatus('dropped');
  screen.type('q');
  expect(await screen.exited).toBe(0);
});

test('beside a config file only a dash reads the pipe, and without a terminal that passes it through', async () => {
  const folder = makeFolder({ 'trackit.toml': '[jobs.one]\ncommand = "echo the job"\n', log: 'the file\n' });
  await inShell(folder, 'trackit - < log').expectTop('the file');
  await inShell(folder, 'trackit < log').expectTop('the job');
  const input = Buffer.from('a\r\n\x1b[6n\xffb', 'latin1');
  expect(runToEnd(folder, ['-'], { input, encoding: 'buffer' })).toMatchObject({ status: 0, stdout: input });
  expect(runToEnd(folder, ['-n', '1', '-']).stderr).toContain('--interval needs a command');
});

test('a log in place of a command gets a hint, whose command opens at the end', async () => {
  const folder = makeFolder({ 'app.log': numbered(100) });
  await startScreen(folder, ['-f', 'app.log']).expectText('"trackit tail -F app.log"');
  await startScreen(folder, ['tail', '-n', '100', '-F', 'app.log']).expectRow('line 99');
});
