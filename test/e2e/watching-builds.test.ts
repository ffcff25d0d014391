import { spawnSync } from 'node:child_process';
import { statSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, expectRuns, startPlain, TSC } from '../helpers/program.js';

/** Reads its source, waits at a gate, and only then writes its product. It fails for a source that says `bad`. */
const COMPILER = `#!/bin/sh
text=$(cat "$1"); echo "$1" >> "$PARENT/log"
until [ -e "$PARENT/go" ]; do sleep 0.02; done
[ "$text" != bad ] && echo "$text" > "$2"`;

/** Stands in for make: it builds each `source:product` among its arguments whose product is not newer. */
const MAKE = `#!/bin/sh
echo >> "$PARENT/runs"
for rule; do
  source=\${rule%:*} product=\${rule#*:}
  [ -e "$product" ] && ! [ "$source" -nt "$product" ] || "$PARENT/compile" "$source" "$product" || exit 2
done`;

async function building(command, files) {
  const folder = makeFolder({ 'a.c': 'good', 'b.c': 'good', '.gitignore': 'cache', 'cache/keep': '', ...files });
  folder.write('../compile', COMPILER, 0o755);
  folder.write('../bin/make', MAKE, 0o755);
  folder.sh('git init -q; git add .; git commit -qm first; mkdir ../out');
  const env = { ...process.env, PARENT: folder.parent, PATH: `${folder.parent}/bin:${process.env.PATH}` };
  const run = startPlain(folder, [command], { env });
  await awaitRuns(folder, 1, '../log');
  return { folder, run };
}

const timeOf = (folder, name) => statSync(folder.resolve(name), { bigint: true }).mtimeNs;

test.each([
  ['beside it', 'make a.c:a.o', {}],
  ['in an ignored folder', 'make a.c:cache/a.txt', {}],
  ['outside the project', 'make a.c:../out/a.o', { Makefile: 'OUT = ../out' }],
  ['that a rule names', 'make a.c:a.txt', { Makefile: 'PAGE = a.txt\n$(PAGE): a.c' }],
  ['behind npm', 'npm run -s build', { 'package.json': '{"scripts": {"build": "make a.c:a.o"}}' }],
])('a save during a build is compiled by the next run, with a product %s', async (_, command, files) => {
  const { folder } = await building(command, files);
  folder.write('a.c', 'bad');
  folder.write('notes.txt', 'mine');
  const times = ['a.c', 'notes.txt'].map((name) => timeOf(folder, name));
  folder.write('../go', '');
  expect((await ask(folder)).status).not.toBe(0);
  expect(['a.c', 'notes.txt'].map((name) => timeOf(folder, name))).toEqual(times);
});

test('what the save does not concern is not built again, and the new times cause no run', async () => {
  const { folder } = await building('make a.c:a.o b.c:b.o');
  folder.write('a.c', 'better');
  folder.write('../go', '');
  await awaitRuns(folder, 2);
  await ask(folder);
  await expectRuns(folder, folder.lines('../runs').length);
  expect(folder.lines('../log')).toEqual(['a.c', 'b.c', 'a.c']);
  expect(folder.read('a.o')).toBe('better\n');
});

test('a build that trackit leaves behind does not hide the save either', async () => {
  const { folder, run } = await building('make a.c:a.o; sleep 99');
  folder.write('a.c', 'bad');
  folder.write('../go', '');
  await expect.poll(() => folder.read('a.o')).toBe('good\n');
  await ask(folder, ['--timeout', '100']);
  run.child.kill();
  await run.exited;
  expect(timeOf(folder, 'a.o')).toBeLessThan(timeOf(folder, 'a.c'));
});

test('a save during a run of tsc -b is checked by the next', async () => {
  const compilerOptions = { composite: true, outDir: 'dist', lib: ['es5'], types: [], skipLibCheck: true };
  const folder = makeFolder({ 'a.ts': 'export const n = 1;', 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  // The save comes in the middle of the run, and the products are then written again, as by a slow compiler.
  const late = `echo 'export const n: number = "";' > a.ts; sleep 0.05; touch dist/*`;
  startPlain(folder, [`echo >> ../runs; ${TSC} -b && if [ ! -e ../done ]; then touch ../done; ${late}; fi`]);
  await awaitRuns(folder, 2);
  expect(await ask(folder)).toMatchObject({ stdout: expect.stringContaining('TS2322') });
});

test.runIf(spawnSync('python3', ['-V']).status === 0)(
  'two Python saves of one size and second both count',
  async () => {
    const folder = makeFolder({ 'm.py': 'ok = 1', 't.py': 'import m, sys; sys.exit(not m.ok)' });
    const second = Math.floor(Date.now() / 1000) - 5;
    utimesSync(folder.resolve('m.py'), second, second);
    const run = startPlain(folder, ['python3', 't.py'], { env: { ...process.env, PYTHONDONTWRITEBYTECODE: '' } });
    await expect.poll(() => run.stderr).toContain('success');
    folder.write('../m.py', 'ok = 0');
    utimesSync(folder.resolve('../m.py'), second, second + 0.5);
    folder.sh('mv ../m.py m.py');
    expect((await ask(folder)).status).toBe(1);
  },
);
