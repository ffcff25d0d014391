import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  awaitRuns,
  CODEMONITOR,
  COUNT,
  expectRuns,
  isAlive,
  runToEnd,
  startPlain,
  statesIn,
} from '../helpers/program.js';
import { KEYS, openTerminal, startScreen } from '../helpers/screen.js';

const SCRIPTS = { 'a.sh': 'echo >> ../a; echo from a', 'b.sh': 'echo >> ../b; echo from b', 'c.sh': 'echo from c' };
const MONITOR = '.\nfirst ^a sh a.sh\nsecond ^b sh b.sh\nthird ^c sh c.sh\n';

async function startJobs(config = MONITOR) {
  const folder = makeFolder({ ...SCRIPTS, config });
  const screen = startScreen(folder, ['--config', 'config']);
  await screen.expectText(/success.*success.*success/);
  return { folder, screen };
}

test('codemonitor reads a here-document, follows each pattern, and still has keys', async () => {
  const folder = makeFolder(SCRIPTS);
  const screen = openTerminal(folder, [
    '/bin/sh',
    '-c',
    `exec '${process.execPath}' '${CODEMONITOR}' <<'EOF'\n${MONITOR}EOF`,
  ]);
  await screen.expectRow('[1:first success] 2:second success  3:third success');
  folder.write('beta', '');
  await expectRuns(folder, 2, '../b');
  expect(folder.lines('../a')).toHaveLength(1);
  screen.type('q');
  expect(await screen.exited).toBe(0);
});

test('keys pick a job and run one or all', async () => {
  const { folder, screen } = await startJobs();
  for (const [key, top] of [
    ['\t', 'from b'],
    ['3', 'from c'],
    ['\t', 'from a'],
    [KEYS.shiftTab + KEYS.shiftTab, 'from b'],
  ]) {
    screen.type(key);
    await screen.expectTop(top);
  }
  screen.type(' ');
  await expectRuns(folder, 2, '../b');
  screen.type('a');
  await expectRuns(folder, 3, '../b');
  await expectRuns(folder, 2, '../a');
});

test('the first failing job comes to the front, and s shows all that fail', async () => {
  const { folder, screen } = await startJobs();
  folder.write('c.sh', 'echo c broke; exit 1');
  await screen.expectTop('c broke');
  folder.write('b.sh', 'echo b broke; exit 1');
  await screen.expectTop('b broke');
  screen.type('s');
  await screen.expectText(/^─+\[2:second failed]─+\nb broke\n[^]*─+ 3:third failed ─+\nc broke/);
  folder.write('b.sh', 'echo mended');
  await screen.expectTop('c broke');
});

test('a failure does not take the view from someone who is typing', async () => {
  const { folder, screen } = await startJobs();
  screen.type('/fro');
  await screen.expectStatus('/fro');
  folder.write('b.sh', 'exit 1');
  await screen.expectText('second failed');
  expect(screen.top()).toBe('from a');
});

test('a job whose id starts with om is always shown', async () => {
  const { screen } = await startJobs(MONITOR.replace('third', 'omnipresent'));
  await screen.expectText(/from a[^]*from c/);
});

test('a reload keeps unchanged jobs running, and a broken file keeps them all', async () => {
  const job = (name, word) => `[jobs.${name}]\ncommand = "echo $$ >> ../${name}; echo ${word}; exec sleep 999"\n`;
  const folder = makeFolder({ 'trackit.toml': job('a', 'one') + job('b', 'one') });
  const screen = startScreen(folder, []);
  await awaitRuns(folder, 1, '../b');
  folder.write('trackit.toml', '[jobs.a]\ncomand = "x"');
  await screen.expectStatus('unknown key "comand"');
  folder.write('trackit.toml', job('a', 'two') + job('b', 'one'));
  await screen.expectTop('two');
  expect([folder.lines('../a').map(isAlive), folder.lines('../b').map(isAlive)]).toEqual([[false, true], [true]]);
  expect(screen.status()).not.toContain('comand');
});

test('--once prints each output whole under its name, and a missing program fails only its own job', () => {
  const folder = makeFolder({ config: '.\nslow . sh -c "echo 1; sleep 0.3; printf 2"\nbad . no-such-program\n' });
  const all = runToEnd(folder, ['--config', 'config', '--once']);
  expect(all.status).toBe(1);
  expect(all.stdout).toContain('==> slow <==\n1\n2\n');
  expect(all.stdout).toContain('==> bad <==\ntrackit: no-such-program: command not found\n');
  expect(runToEnd(folder, ['--once', '--job', 'slow', 'config'], { program: CODEMONITOR }).status).toBe(0);
});

test('a job has its own folder and environment', () => {
  const config = 'env = { A = "top" }\n[jobs.a]\ncommand = "echo $A $B; ls"\ncwd = "sub"\nenv = { B = 2 }';
  expect(runToEnd(makeFolder({ 'trackit.toml': config, 'sub/f': '' }), ['--once']).stdout).toContain('top 2\nf\n');
});

test('jobs that name one errors file share it, in plain mode and on the screen', async () => {
  const folder = makeFolder({
    'a.txt': 'a.txt:1: first\n',
    'b.txt': 'b.txt:1:2: second\n',
    config: '.\na ^a cat a.txt\nb ^b cat b.txt\nquiet ^c true\n',
  });
  const both = 'a.txt:1:1: first\nb.txt:1:2: second\n';
  runToEnd(folder, ['--once', '--errors-file', 'plain.err', '--config', 'config']);
  expect(folder.read('plain.err')).toBe(both);
  startScreen(folder, ['--errors-file', 'screen.err', '--config', 'config']);
  await expect.poll(() => folder.read('screen.err')).toBe(both);
  folder.write('a.txt', 'mended\n');
  await expect.poll(() => folder.read('screen.err')).toBe('b.txt:1:2: second\n');
});

test('--run gives several jobs without a file, and r runs one again', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['--run', COUNT, '--run', 'true']);
  await awaitRuns(folder, 1);
  screen.type('r');
  await awaitRuns(folder, 2);
  expect(statesIn(await ask(folder, ['--json']))).toEqual({ [COUNT]: 'passed', true: 'passed' });
});

test('env files are data, read afresh, watched although ignored or missing, and never over the environment', async () => {
  const folder = makeFolder({ '.gitignore': '.env*', '.env': 'A=one\nB="$(oops)"\nC=file' });
  const run = startPlain(folder, ['--env-file', '.env', '--env-file', '.env.local', 'echo $A $B $C'], {
    env: { ...process.env, C: 'real' },
  });
  await expect.poll(() => run.stdout).toBe('one $(oops) real\n');
  folder.write('.env.local', Buffer.from('\ufeffexport A=två\r\n', 'utf16le'));
  await expect.poll(() => run.stdout).toContain('två $(oops) real\n');
  folder.write('.env.local', Buffer.from('\nA=\x80', 'latin1'));
  await expect.poll(() => run.stdout + run.stderr).toContain('.env.local: line 2: this is not UTF-8');
});

test.each([
  [
    '[jobs.a]\ncommand = "true"\nafter = "bulid"\n[jobs.build]\ncommand = "true"',
    2,
    'no job named "bulid"; did you mean "build"?',
  ],
  ['[jobs.a]\ncommand = "true"\nafter = "b"\n[jobs.b]\ncommand = "true"\nafter = "a"', 2, 'a after b after a'],
  ['[jobs.a]\ncommand\u00a0= "true"', 2, 'line 2: a no-break space'],
  [Buffer.from('[jobs.a]\ncommand = "echo \x93\x80\xe9\x94"', 'latin1'), 2, 'line 2: this is not UTF-8'],
  [
    'env = { A = 3.1 }\n[jobs.a]\ncommand = "echo $A $B $C x = 1.50, y"\nenv = { B = 3.10, C = 0x10 }',
    0,
    'success',
    '3.1 3.10 16 x = 1.50, y',
  ],
])('the config %j exits %i', (config, status, message, output = '') => {
  expect(runToEnd(makeFolder({ 'trackit.toml': config }), ['--once'])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
    stdout: expect.stringContaining(output),
  });
});
