import { describe, expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { COUNT, expectRunsUnasked, GATE, onLinux, startPlain } from '../helpers/program.js';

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
