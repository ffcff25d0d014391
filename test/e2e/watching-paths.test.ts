import { spawn } from 'node:child_process';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { running } from '../helpers/answering.js';
import { watcherOf } from '../helpers/children.js';
import { inside, makeFolder } from '../helpers/folder.js';
import {
  ask,
  awaitRuns,
  CLI,
  COUNT,
  expectRuns,
  expectRunsUnasked,
  GATE,
  isAlive,
  onLinux,
  startPlain,
} from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';

test('in an ignored folder the whole work tree is watched, and in another the bar says that it is not', async () => {
  const folder = makeFolder({ '.gitignore': 'build', 'build/x': '', 'src/a': 'one' });
  folder.sh('git init -q');
  const [building, reading] = ['build', 'src'].map((name) => startScreen(inside(folder, name), ['cat', '../src/a']));
  await building.expectTop('one');
  // The hint shows before the first run, and a save made that early is no change.
  await reading.expectTop('one');
  await reading.expectStatus('-w .. widens it');
  folder.write('src/a', 'two');
  await building.expectTop('two');
  await reading.expectTop('two');
  expect(reading.status()).not.toContain('widens');
});

test.each([
  ['after a branch switch', '.', 'git switch -q topic'],
  ['in a nested repository', 'nested', 'git -C nested switch -q topic'],
])('a tracked file that a rule ignores is watched %s', async (_, top, command) => {
  const folder = makeFolder({ [`${top}/.gitignore`]: 'lib/' });
  folder.sh(`git init -q; cd ${top}; git init -q; git add .gitignore; git commit -qm a; git switch -qc topic
    mkdir lib; echo 1 > lib/u.js; git add -f lib; git commit -qm b; git switch -q -`);
  startPlain(folder, ['-s', '600', COUNT]);
  await expectRuns(folder, 1);
  folder.sh(command);
  await expectRuns(folder, 2);
  folder.write(`${top}/lib/u.js`, '2');
  await expectRuns(folder, 3);
});

test('GIT_DIR and core.ignoreCase are obeyed, and --include wins for a file that it names', async () => {
  const folder = makeFolder({ '.gitignore': '*.log\n.env', 'kept.log': '' });
  folder.sh(
    'export GIT_DIR=../state GIT_WORK_TREE=.; git init -q; git config core.ignoreCase true; git add -f kept.log',
  );
  startPlain(folder, ['--include', '.env', '--include', '*.*', COUNT], {
    env: { ...process.env, GIT_DIR: '../state' },
  });
  await expectRuns(folder, 1);
  folder.write('OTHER.LOG', '');
  await expectRuns(folder, 1);
  folder.write('kept.log', 'new');
  await expectRuns(folder, 2);
  folder.write('.env', '');
  await expectRuns(folder, 3);
});

test('it says so when git refuses to answer', async () => {
  const folder = makeFolder();
  folder.sh('git init -q');
  const run = startPlain(folder, ['true'], { env: { ...process.env, GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' } });
  await expect.poll(() => run.stderr).toContain('git refuses (safe.directory)');
});

test('a folder of mode 744 gives no second run', async () => {
  const folder = makeFolder({ 'sub/f': '' });
  folder.sh('chmod 744 . sub');
  startPlain(folder, [COUNT]);
  await expectRuns(folder, 1);
});

test.runIf(process.platform === 'linux' && process.geteuid() === 0)(
  'a user without a home folder can watch',
  async () => {
    const folder = makeFolder({ f: '' });
    folder.sh(`chmod -R a+rwX ..; cp -r '${dirname(CLI)}' ../dist; echo '{"type":"module"}' > ../dist/package.json`);
    const env = { PATH: process.env.PATH };
    const child = spawn(process.execPath, ['../dist/cli.js', COUNT], { cwd: folder.path, env, uid: 54321, gid: 54321 });
    onTestFinished(() => child.kill());
    await expectRunsUnasked(folder, 1);
    folder.write('f', 'saved');
    await expectRunsUnasked(folder, 2);
  },
);

test('a submodule that tracks an ignored file gives no second run', async () => {
  const folder = makeFolder({ 's/.gitignore': '*.gen\n', 's/k.gen': '' });
  folder.sh('git init -q; cd s; git init -q; git add -f .; git commit -qm a; sleep 0.1');
  startPlain(folder, [COUNT]);
  await expectRuns(folder, 1);
  folder.write('s/k.gen', 'saved');
  await expectRuns(folder, 2);
});

test('a global ignore file that is named while trackit runs is obeyed', async () => {
  const folder = makeFolder({ '../gitconfig': '', '../ignores': '*.log\n' });
  folder.sh('git init -q');
  const env = { ...process.env, HOME: folder.parent, GIT_CONFIG_GLOBAL: folder.resolve('../gitconfig') };
  startPlain(folder, [COUNT], { env });
  await expectRuns(folder, 1);
  folder.write('../gitconfig', '[core]\nexcludesFile = ~/ignores\n');
  await ask(folder);
  await awaitRuns(folder, 1);
  folder.write('a.log', '');
  await ask(folder);
  await awaitRuns(folder, 1);
});

describe('an install is a change', () => {
  test.each([
    ['npm', 'node_modules/.package-lock.json'],
    ['pnpm', 'node_modules/.pnpm/lock.yaml'],
    ['Yarn', 'web/node_modules/.yarn-integrity'],
    ["Yarn's Plug'n'Play", '.pnp.cjs'],
    ['bun', 'node_modules/@shop/core/package.json'],
  ])('by %s', async (_, record) => {
    const folder = makeFolder({ '.gitignore': 'node_modules\n.pnp.*\n', [record]: 'good' });
    await running(folder, [`grep -q good ${record}`]);
    folder.write(record, 'broken');
    expect((await ask(folder)).status).toBe(1);
  });

  test('by pip, also unasked', async () => {
    const packages = '.venv/lib/python3.12/site-packages';
    const folder = makeFolder({
      '.gitignore': '.venv',
      '.venv/pyvenv.cfg': '',
      [`${packages}/dep-1.dist-info/RECORD`]: '',
    });
    const run = await running(folder, [`test -d ${packages}/dep-1.dist-info`]);
    folder.sh(`cd ${packages}; mkdir __pycache__`);
    expect((await ask(folder)).stderr).not.toContain('after');
    folder.sh(`cd ${packages}; mv dep-1.dist-info dep-2.dist-info`);
    await expect.poll(() => run.stderr).toMatch(/exit 1.*after \.venv/);
  });

  test('by the real npm, and a command that installs does not loop', async () => {
    const folder = makeFolder({
      '.gitignore': 'node_modules',
      'package.json': '{}',
      '../dep/package.json': '{"name":"dep","version":"1.0.0"}',
    });
    const install = '--silent --offline --no-audit';
    folder.sh(`cd ../dep; npm pack --silent; cd ../work; npm install ${install} ../dep/dep-1.0.0.tgz`);
    const run = await running(folder, [`${COUNT} rm -r node_modules; sleep 0.5; npm ci ${install}; sleep 0.5`]);
    await expect.poll(() => run.stderr).toMatch(/success.*after node_modules/);
    folder.write('saved', '');
    await expect.poll(() => run.stderr).toMatch(/success.*after saved\n$/);
    expect(folder.lines('../runs')).toHaveLength(3);
  });
});

describe('a file that git tracks counts', () => {
  test.each(['test/fixtures/node_modules/dep/f', 'fixtures/venv/f', 'notes~', '.f.swp'])('as %s', async (file) => {
    const folder = makeFolder({ [file]: 'good', 'fixtures/venv/pyvenv.cfg': '' });
    folder.sh('git init -q; git add -f .');
    await running(folder, [`grep -q good ${file}`]);
    folder.write(file, 'bad');
    expect((await ask(folder)).status).toBe(1);
  });

  test('when git rm removes it during a run', async () => {
    const folder = makeFolder({ '.gitignore': 'gen', 'gen/f': '' });
    folder.sh('git init -q; git add -f .');
    startPlain(folder, [`test -e gen/f; status=$?; ${COUNT} ${GATE} exit $status`]);
    await expect.poll(() => folder.lines('../runs')).toHaveLength(1);
    folder.sh('git rm -qf gen/f');
    await ask(folder, ['--timeout', '1000']);
    folder.write('../go', '');
    expect((await ask(folder)).status).toBe(1);
  });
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

test('a cache is watched again once its mark has gone', async () => {
  const folder = makeFolder({ 'env/pyvenv.cfg': '', 'env/lib/a.py': '' });
  startPlain(folder, [COUNT]);
  await expectRuns(folder, 1);
  folder.write('env/lib/a.py', 'unseen');
  await expectRuns(folder, 1);
  folder.sh('rm env/pyvenv.cfg');
  await expectRuns(folder, 2);
  folder.write('env/lib/a.py', 'seen');
  await expectRuns(folder, 3);
});

onLinux.each(['SIGKILL', 'SIGSTOP'])(
  'after the watcher process gets %s, no change is lost and it is gone',
  async (signal) => {
    const folder = makeFolder({ 'sub/f': '' });
    const run = startPlain(folder, [COUNT]);
    await expectRuns(folder, 1);
    await expect.poll(() => watcherOf(run)).toBeDefined();
    const { pid } = watcherOf(run);
    process.kill(pid, signal);
    folder.write('sub/f', 'meanwhile');
    await expectRuns(folder, 2);
    expect(isAlive(pid)).toBe(false);
    folder.write('sub/new/f', '');
    await expectRuns(folder, 3);
  },
);

test('a dependency by path is watched unless it is excluded, and only while the manifest names it', async () => {
  const manifestOf = (...names) => JSON.stringify({ dependencies: names.map((name) => `file:../${name}`) });
  const folder = makeFolder({ 'package.json': manifestOf('kept', 'excluded'), '../kept/a': '', '../excluded/a': '' });
  startPlain(folder, ['-x', '../excluded', `${COUNT} true`]);
  await expectRuns(folder, 1);
  folder.write('../excluded/a', '1');
  await expectRuns(folder, 1);
  folder.write('../kept/a', '1');
  await expectRuns(folder, 2);
  folder.write('package.json', manifestOf());
  await expectRuns(folder, 3);
  folder.write('../kept/a', '2');
  await expectRuns(folder, 3);
});

test('an --include that matches no file suggests the glob for any depth', async () => {
  const run = startPlain(makeFolder({ 'src/a.js': '', 'a.c': '' }), ['--include', '*.js', '--include', '*.c', 'true']);
  await expect.poll(() => run.stderr).toContain("'*.js' matches no file: try --include '**/*.js'");
  expect(run.stderr).not.toContain('*.c');
});
