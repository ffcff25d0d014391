import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { awaitRuns, COUNT, expectRuns, GATE, startPlain } from '../helpers/program.js';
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

test('changes during a run give exactly one more', async () => {
  const folder = makeFolder();
  const screen = startScreen(folder, ['-t.', '-c', COUNT + GATE]);
  await screen.expectStatus('running');
  folder.sh('touch a b');
  await screen.expectStatus('pending');
  folder.sh('touch c ../go');
  await expectRuns(folder, 2);
});
