import { appendFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, COUNT, expectRuns, expectRunsUnasked, GATE, onLinux, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

/** Writes a file that starts as an executable does. */
const link = (path) => String.raw`printf '\177ELF%s' $$ > ${path};`;

describe('compiled code', () => {
  test('costs no run from the first launch on, nor do caches and temporary names', async () => {
    const folder = makeFolder({ 'a.c': '1' });
    const build = `mkdir -p out/obj .hg venv; echo $$ | tee out/obj/a.o out/obj/a.d .hg/state x.tsbuildinfo venv/lib venv/pyvenv.cfg; ${link('app')}`;
    const run = startPlain(folder, [`${COUNT} touch tmp$$; ${build} sleep 0.2; rm tmp$$`]);
    await expectRunsUnasked(folder, 1);
    folder.sh('echo 2 > new.tmp; mv new.tmp a.c');
    await expectRunsUnasked(folder, 2);
    await expect.poll(() => run.stderr).toMatch(/after a\.c\n$/);
  });

  test.each([
    ['a picture', [], String.raw`printf '\211PNG\0' > photo.png`],
    ['a file named outright', ['-w', 'app'], link('app')],
    ['a file that --include names', ['--include', 'app'], link('app')],
    ['a tree watched whole', ['-t.'], link('app')],
  ])('does not cover %s', async (_, flags, write) => {
    const folder = makeFolder({ app: '' });
    startPlain(folder, [...flags, COUNT + GATE]);
    await expectRunsUnasked(folder, 1);
    folder.sh(write);
    folder.sh('touch ../go');
    await expectRunsUnasked(folder, 2);
  });

  test('counts when another job may have written it', async () => {
    // What is written before the other job's first run is no change to it.
    const make = 'until [ -e ../runs ]; do sleep 0.02; done; echo 1 > a.o; touch ../go';
    const jobs = `[jobs.use]\ncommand = "${COUNT + GATE}"\n[jobs.make]\ncommand = "${make}"\nexts = "c"`;
    const folder = makeFolder({ 'trackit.toml': jobs });
    startPlain(folder, []);
    await expectRunsUnasked(folder, 2);
  });

  onLinux('restarts a server only when it comes from elsewhere', async () => {
    const folder = makeFolder();
    startPlain(folder, ['--restart', `${COUNT} rm -f app; cp "$(command -v sh)" app; exec ./app -c 'sleep 999; :'`]);
    await expectRunsUnasked(folder, 1);
    await expectRunsUnasked(folder, 1);
    folder.sh('cp app ../new; echo >> ../new; mv ../new app');
    await expectRunsUnasked(folder, 2);
  });
});

test('a program that is rebuilt elsewhere restarts a command that rests without a port', async () => {
  const folder = makeFolder();
  folder.sh(link('app'));
  startPlain(folder, ['--restart', `${COUNT} sleep 999`], {
    env: { ...process.env, TRACKIT_LOG: folder.resolve('../log') },
  });
  await expect.poll(() => folder.read('../log')).toContain('is idle');
  folder.sh(`sleep 0.1; ${link('app')}`);
  await expectRunsUnasked(folder, 2);
});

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
  startPlain(folder, ['-t.', '-c', `text=$(cat f); echo "$text" > f; ${COUNT}`]);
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

test('a generator that stamps a source file is held, and a later save costs one run', async () => {
  const folder = makeFolder({ 'version.ts': '', 'cart.ts': '' });
  const run = startPlain(folder, [`echo "// $$" > version.ts; ${COUNT}`]);
  await expect.poll(() => run.stderr).toContain('held version.ts');
  const runs = folder.lines('../runs').length;
  folder.write('cart.ts', 'saved');
  await expectRunsUnasked(folder, runs + 1);
});

test('the advice about own writes names an output folder once, and never a tracked file', async () => {
  const folder = makeFolder({ stamp: '' });
  folder.sh('git init -q; git add .');
  const bundler = startPlain(folder, ['-x', 'stamp', 'mkdir -p site; echo $$ > site/a.html; echo $$ > site/b.html']);
  const stamper = startPlain(folder, ['-x', 'site', 'echo $$ > stamp']);
  await expect.poll(() => stamper.stderr).toContain('held stamp');
  await expect.poll(() => bundler.stderr).toContain('held site');
  expect([bundler.stderr.match(/-x site$/gm).length, stamper.stderr.includes('-x')]).toEqual([1, false]);
});
