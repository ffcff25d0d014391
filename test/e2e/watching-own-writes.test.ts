import { appendFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, COUNT, expectRunsUnasked, onLinux, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test('a write that is the last act of the command settles', async () => {
  const folder = makeFolder();
  const run = startPlain(folder, ['-t.', '-c', `${COUNT} echo $$ > out`]);
  await expect.poll(() => run.stderr).toContain('held out');
  await expectRunsUnasked(folder, 5);
});

test('a server whose start-up time varies comes up', async () => {
  const folder = makeFolder();
  const run = startPlain(folder, [
    '--restart',
    `${COUNT} sleep 0.$(( $(wc -l < ../runs) % 2 * 6 + 1 )); echo $$ > pid; sleep 999`,
  ]);
  await expect.poll(() => run.stderr).toContain('held pid');
  await expectRunsUnasked(folder, 5);
});

test.each([
  ['restart nothing', [], 1],
  ['restart a server that is told to watch them', ['-e', 'db,png'], 2],
])('a database and an upload %s', async (_, flags, runs) => {
  const folder = makeFolder({ 'data.db': '', 'uploads/.keep': '' });
  startPlain(folder, ['--restart', ...flags, `${COUNT} sleep 999`]);
  await expectRunsUnasked(folder, 1);
  folder.sh('echo row > data.db; echo picture > uploads/a.png');
  await expectRunsUnasked(folder, runs);
  folder.write('data.db', 'another row');
  await expectRunsUnasked(folder, 2 * runs - 1);
});

onLinux('a log that the server keeps open never restarts it', async () => {
  const folder = makeFolder({ log: '' });
  const run = startPlain(folder, ['--restart', `${COUNT} exec 3>> log; echo $$ >&3; sleep 999`]);
  await expect.poll(() => run.stderr).toContain('held log: try -x log');
  await expectRunsUnasked(folder, 1);
});

test('two jobs that set each other off come to rest', async () => {
  const job = (name, other) =>
    `[jobs.${name}]\ncommand = "echo >> ../${name}; sleep 0.1; echo $$ > out.${name}"\nexts = "${other}"\n`;
  const folder = makeFolder({ 'trackit.toml': `${job('a', 'b')}${job('b', 'a')}postpone = true` });
  const run = startPlain(folder, []);
  await expect.poll(() => run.stderr).toContain('held');
  await expectRunsUnasked(folder, 5, '../a');
});

test.each(['echo hello', 'true'])("trackit's own lines in a log of the project end their loop: %s", async (command) => {
  const folder = makeFolder();
  const run = startPlain(folder, [COUNT + command]);
  const append = (bytes) => appendFileSync(folder.resolve('out.log'), bytes);
  for (const stream of [run.child.stdout, run.child.stderr]) stream.on('data', append);
  onTestFinished(() => [run.child.stdout, run.child.stderr].forEach((stream) => stream.off('data', append)));
  await expect.poll(() => run.stderr).toContain('held out.log: try -x out.log');
});

describe('a build that is watched whole', () => {
  const BUILD = `#!/bin/sh
    [ a.o -nt a.c ] && echo Nothing to be done && exit
    echo 'a.c:1:1: warning: careful'; mkdir -p obj; echo $$ | tee a.o > obj/b.o`;

  function projectWithMake() {
    const folder = makeFolder({ 'a.c': '' });
    folder.write('../make', BUILD, 0o755);
    folder.sh('touch -t 202001010000 a.c');
    return folder;
  }

  test.each(['-t.', '-d.'])(
    'with %s gets no run from its products, and one from what another program writes',
    async (flag) => {
      const folder = projectWithMake();
      startPlain(folder, [flag, '-c', `${COUNT} ../make`]);
      await expectRunsUnasked(folder, 1);
      folder.write('b.o', 'from elsewhere');
      await expectRunsUnasked(folder, 2);
    },
  );

  test.each([[[]], [['-t.']], [['--restart']]])(
    'gets no run from what it builds after a pause, with %j',
    async (flags) => {
      const folder = makeFolder({ 'a.c': '' });
      folder.write('../make', `#!/bin/sh\n${COUNT} read go < ../go; echo $$ > a.o; touch ../built`, 0o755);
      folder.sh('mkfifo ../go');
      startPlain(folder, [...flags, '../make'], { env: { ...process.env, TRACKIT_LOG: folder.resolve('../log') } });
      await expect.poll(() => folder.read('../log')).toContain('is idle');
      folder.sh('echo > ../go');
      await expect.poll(() => folder.sh('ls ..')).toContain('built');
      await expectRunsUnasked(folder, 1);
    },
  );

  test('keeps its warnings when a question makes it run again', async () => {
    const folder = projectWithMake();
    const screen = startScreen(folder, [`${COUNT} ../make`]);
    await screen.expectStatus(/success.*1 warning/);
    expect([(await ask(folder)).stdout, folder.lines('../runs').length]).toEqual(['a.c:1:1: warning: careful\n', 2]);
    await screen.expectTop('a.c:1:1: warning: careful');
  });
});
