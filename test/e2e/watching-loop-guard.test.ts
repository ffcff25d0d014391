import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { COUNT, expectRuns, expectRunsUnasked, GATE, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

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

test('a generator that stamps a source file is held at five runs, and a later save costs one run', async () => {
  const folder = makeFolder({ 'version.ts': '', 'cart.ts': '' });
  const run = startPlain(folder, [`echo "// $$" > version.ts; ${COUNT}`]);
  await expect.poll(() => run.stderr).toContain('held version.ts');
  await expectRunsUnasked(folder, 5);
  folder.write('cart.ts', 'saved');
  await expectRunsUnasked(folder, 6);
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
