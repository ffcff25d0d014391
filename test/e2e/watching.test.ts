import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, COUNT, awaitRuns, expectRuns, expectRunsUnasked, GATE, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test('a long burst gives one run', async () => {
  const folder = makeFolder();
  startPlain(folder, ['-t.', '-s', '1500', '-c', COUNT]);
  await expectRuns(folder, 1);
  folder.sh('for i in $(seq 60); do echo x > f$i; sleep 0.03; done');
  await expectRuns(folder, 2);
});

test('the command is told what changed, as text', async () => {
  const folder = makeFolder({ 'sub/old': '' });
  const run = startPlain(folder, ['-t', 'sub', '-c', 'echo "[$TRACKIT_CHANGED]"; cat "$TRACKIT_CHANGED_FILE"']);
  await expect.poll(() => run.stderr).toContain('success');
  folder.write('sub/a b;$(touch oops)', '');
  await expect.poll(() => run.stdout).toBe('[]\n[sub/a b;$(touch oops)]\nsub/a b;$(touch oops)\0');
});

test('of thousands of changes, the variable holds whole lines up to its limit and the file holds all', async () => {
  const folder = makeFolder();
  const command = String.raw`printf %s "$TRACKIT_CHANGED" > ../variable; tr '\0' '\n' < "$TRACKIT_CHANGED_FILE" > ../all; ${COUNT}`;
  startPlain(folder, ['-t.', '-s', '1500', '-c', command]);
  await expectRuns(folder, 1);
  for (let index = 1000; index < 4000; index++) writeFileSync(folder.resolve(`a-rather-long-name-${index}`), '');
  await expectRuns(folder, 2);
  expect(folder.lines('../all')).toHaveLength(3000);
  expect(folder.read('../variable')).toMatch(/^(a-rather-long-name-\d{4}\n?){1365}$/);
});

test('a command that writes into the tree settles, says why, and then costs one run a save', async () => {
  const folder = makeFolder({ source: 'one' });
  const screen = startScreen(folder, ['-t.', '-c', `${COUNT} cat source; echo $$ > report.txt`]);
  await screen.expectStatus('held report.txt: try -x report.txt');
  await expectRunsUnasked(folder, 5);
  folder.write('source', 'two');
  await screen.expectTop('two');
  await expectRunsUnasked(folder, 6);
  screen.type(' ');
  await expectRunsUnasked(folder, 7);
});

test('a compiler that gives the same bytes for the same source costs one run a save', async () => {
  const folder = makeFolder({ source: 'one' });
  startPlain(folder, ['-t.', '-c', `${COUNT} cp source built`]);
  await expectRunsUnasked(folder, 2);
  for (const runs of [3, 4]) {
    folder.write('source', `version ${runs}`);
    await expectRunsUnasked(folder, runs);
  }
});

test('ever new names settle too, and plain mode says so', async () => {
  const folder = makeFolder();
  const run = startPlain(folder, ['-t.', '-c', `${COUNT} touch log-$$.txt`]);
  await expect.poll(() => run.stderr).toMatch(/held log-\d+.txt: try -x 'log-\*.txt'/);
  await expectRunsUnasked(folder, 5);
});

test('the suggested exclusion spares the source that lies beside the output', async () => {
  const folder = makeFolder({ 'src/a.ts': '', 'src/b.ts': '' });
  const run = startPlain(folder, ['-t.', '-c', 'echo $$ | tee src/a.js src/b.js']);
  await expect.poll(() => run.stderr).toContain("try -x 'src/*.js'");
  expect(run.stderr).not.toContain('try -x src\n');
});

test('a rewrite with the same bytes causes no run, and a touch while idle causes one', async () => {
  const folder = makeFolder({ f: 'text\n' });
  startPlain(folder, ['-t.', '-c', `${COUNT} text=$(cat f); echo "$text" > f`]);
  await expectRunsUnasked(folder, 1);
  folder.sh('touch f');
  await expectRunsUnasked(folder, 2);
});

test('a person who saves during every run sees the last save', async () => {
  const folder = makeFolder({ f: '0\n', '../go': '' });
  const run = startPlain(folder, ['-t.', '-c', `cat f; ${GATE} rm ../go; ${COUNT}`]);
  await expectRuns(folder, 1);
  for (let save = 1; save <= 8; save++) {
    folder.write('f', `${save}\n`);
    if (save > 1) folder.write('../go', '');
    await expect.poll(() => run.stdout).toContain(`${save}\n`);
  }
  expect(run.stderr).not.toContain('held');
});

test('plain git status does not trigger itself, and a commit is seen', async () => {
  const folder = makeFolder({ f: '' });
  folder.sh('git init -q; git add f');
  const screen = startScreen(folder, ['-t.', '-c', `${COUNT} git status`], { env: { LC_ALL: 'C' } });
  await expectRunsUnasked(folder, 1);
  folder.sh('git commit -q -m done');
  await screen.expectText('nothing to commit');
});

test('a missing root shows in the status bar until it returns', async () => {
  const folder = makeFolder({ 'out/f': '' });
  const screen = startScreen(folder, ['-t', 'out', '-c', 'ls out']);
  await screen.expectTop('f');
  folder.sh('mv out away');
  await screen.expectStatus('out is missing');
  folder.write('out/g', '');
  await screen.expectTop('g');
  expect(screen.status()).not.toContain('missing');
});

test('after being stopped and continued, it runs once and goes on watching', async () => {
  const folder = makeFolder();
  const run = startPlain(folder, ['-t.', '-c', `${COUNT} ls`]);
  await expectRuns(folder, 1);
  run.child.kill('SIGSTOP');
  folder.sh('sleep 0.2');
  run.child.kill('SIGCONT');
  await expectRuns(folder, 2);
  folder.write('later', '');
  await expect.poll(() => run.stdout).toBe('later\n');
});

test('--postpone waits for a change, and an interval needs none', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['--postpone', '-t.', '-c', COUNT]);
  await screen.expectStatus('waiting');
  folder.write('f', '');
  await awaitRuns(folder, 1);
  await startScreen(folder, ['-gn', '0,1', '-c', 'true']).expectStatus(/count: ([3-9]|\d\d)/);
});

describe('a dependency by path', () => {
  const manifest = (path) => JSON.stringify({ dependencies: { lib: `file:${path}` } });

  test('is watched, and the bar says so', async () => {
    const folder = makeFolder({ 'package.json': manifest('../lib'), '../lib/word': 'good' });
    const screen = startScreen(folder, ['grep good ../lib/word']);
    await screen.expectStatus(/success.*also watching \.\.\/lib/);
    folder.write('../lib/word', 'bad');
    await screen.expectStatus(/^ failed/);
  });

  test('is watched from when the manifest names it', async () => {
    const folder = makeFolder({ 'package.json': '{}', '../lib/word': 'good' });
    startPlain(folder, [`${COUNT} grep good ../lib/word`]);
    await expectRuns(folder, 1);
    folder.write('package.json', manifest('../lib'));
    await expectRuns(folder, 2);
    folder.write('../lib/word', 'bad');
    expect((await ask(folder)).status).toBe(1);
  });

  test('is watched when the project lies inside it', async () => {
    const folder = makeFolder({ 'example/package.json': manifest('..'), word: 'good' });
    const run = startPlain(folder, ['grep good ../word'], { cwd: folder.resolve('example') });
    await expect.poll(() => run.stderr).toContain('success');
    folder.write('word', 'bad');
    expect((await ask(folder, [], 'example')).status).toBe(1);
  });

  test('is left out once a path is named', async () => {
    const folder = makeFolder({ 'package.json': manifest('../lib'), '../lib/word': 'good' });
    startPlain(folder, ['-w.', COUNT]);
    await expectRuns(folder, 1);
    folder.write('../lib/word', 'bad');
    await expectRuns(folder, 1);
  });
});
