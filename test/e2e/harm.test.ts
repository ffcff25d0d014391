import { spawn, spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import {
  ask,
  CLI,
  configOf,
  COUNT,
  awaitRuns,
  expectRuns,
  expectRunsUnasked,
  isAlive,
  onLinux,
  runToEnd,
  startPlain,
} from '../helpers/program.js';
import { openTerminal } from '../helpers/screen.js';

const HOOK = `#!/bin/sh\nexec '${CLI}' --wait\n`;

test.each(['.', '../linked'])('a hook in %s does not hand its repository to the tests', (where) => {
  const tests = 'mkdir ../scratch; cd ../scratch; git init -q; touch fixture; git add fixture; git commit -qnm fixture';
  const folder = makeFolder({ 'trackit.toml': configOf({ tests }) });
  folder.sh('git init -q; git add .; git commit -qm first; git worktree add -q ../linked');
  folder.write('.git/hooks/pre-commit', HOOK, 0o755);
  folder.sh(`cd ${where}; echo >> trackit.toml; git commit -qam mine`);
  expect(folder.sh(`cd ${where}; git log --format=%s; git ls-files; git config core.bare`)).toBe(
    'mine\nfirst\ntrackit.toml\nfalse\n',
  );
  expect(folder.sh('git -C ../scratch log --format=%s')).toBe('fixture\n');
});

test('a hook of a bare repository of dotfiles keeps that repository', () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ list: 'git ls-files > ../listed' }) });
  folder.sh('git init -q --bare ../dots');
  folder.write('../dots/hooks/pre-commit', HOOK, 0o755);
  folder.sh('export GIT_DIR=$PWD/../dots GIT_WORK_TREE=$PWD; git add trackit.toml; git commit -qm first');
  expect(folder.read('../listed')).toBe('trackit.toml\n');
});

test.each(['git diff --name-only', 'git describe --always --dirty'])(
  '%s leaves the index alone, and shows the same',
  (view) => {
    const folder = makeFolder({ same: '1', edited: '1' });
    folder.sh('git init -q; git add .; git commit -qm first; touch -t 202001010000 same; echo 2 > edited');
    const { ino, mtimeMs } = statSync(folder.resolve('.git/index'));
    const { stdout } = runToEnd(folder, ['--once', ...view.split(' ')]);
    expect(statSync(folder.resolve('.git/index'))).toMatchObject({ ino, mtimeMs });
    expect(stdout).toBe(folder.sh(view));
  },
);

test('git add writes the real index', () => {
  const folder = makeFolder({ a: '', b: '' });
  folder.sh('git init -q; git add a');
  runToEnd(folder, ['--once', 'git', 'add', 'b']);
  expect(folder.sh('git ls-files')).toBe('a\nb\n');
});

test('a split index neither loops nor stops the runs', async () => {
  const folder = makeFolder({ a: '' });
  folder.sh('git init -q; git add a; git commit -qm a; git update-index --split-index');
  startPlain(folder, [`${COUNT} git status -s`]);
  await expectRunsUnasked(folder, 1);
  folder.write('b', '');
  await expectRunsUnasked(folder, 2);
});

const canChoosePids =
  spawnSync('unshare', ['-Urpf', '--mount-proc', 'sh', '-c', 'echo 99 > /proc/sys/kernel/ns_last_pid']).status === 0;

test.runIf(canChoosePids).each(['kill $program', 'kill -9 $program', 'touch saved; sleep 1; kill $program'])(
  "a stranger with the last run's pid survives: %s",
  (ending) => {
    const folder = makeFolder();
    // The question lets trackit finish starting its helpers, which could take the pid. It also outlasts the tick of
    // 10 ms in which the kernel counts start times, and within which no real pid is given out twice.
    const script = `
      '${CLI}' 'echo $$ >> ../leader' 2> ../said & program=$!
      until grep -qs success ../said; do sleep 0.05; done; '${CLI}' --wait 2> /dev/null; read leader < ../leader
      until [ "$stranger" = $leader ]; do echo $((leader - 1)) > /proc/sys/kernel/ns_last_pid; setsid sleep 99 & stranger=$!; done
      ${ending}; wait $program; sleep 1; grep -c '(sleep) S' /proc/$stranger/stat`;
    const { stdout } = spawnSync('unshare', ['-Urpf', '--mount-proc', '--kill-child', 'sh', '-c', script], {
      cwd: folder.path,
      encoding: 'utf8',
    });
    expect(stdout).toBe('1\n');
  },
);

onLinux('a closed terminal ends trackit with 129', async () => {
  const folder = makeFolder();
  const screen = openTerminal(folder, ['sh', '-c', `trap true HUP; '${CLI}' echo shown; echo $? > ../status`]);
  await screen.expectTop('shown');
  screen.child.destroy();
  await expect.poll(() => folder.read('../status')).toBe('129\n');
});

test('a temporary folder that cannot be written does not fail the command', () => {
  const env = { ...process.env, TMPDIR: '/nonexistent' };
  expect(runToEnd(makeFolder(), ['--once', 'cat "$TRACKIT_CHANGED_FILE"'], { env }).status).toBe(0);
});

onLinux('variables whose names the shell would drop reach the command', () => {
  const env = { ...process.env, 'spring.profile': 'dev' };
  expect(runToEnd(makeFolder(), ['--once', 'printenv', 'spring.profile'], { env }).stdout).toBe('dev\n');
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

onLinux.each([
  ['a browser in a session of its own', 'setsid', '', true],
  ["a browser in the command's group", '', '', true],
  ['a headless browser', 'setsid', '--headless', false],
])('%s outlives trackit: %s %s %s', async (_, detach, flag, survives) => {
  const folder = makeFolder();
  folder.sh('cp "$(command -v sh)" ../firefox');
  const browser = `${detach} ../firefox -c 'sleep 99 & echo $$ $! > ../pids; wait' ${flag} > /dev/null 2>&1`;
  const run = startPlain(folder, [`${browser} & sleep 999 & echo $! > ../other; wait`]);
  await expect.poll(() => [folder.lines('../pids').length, folder.lines('../other').length]).toEqual([1, 1]);
  const pids = folder.read('../pids').trim().split(' ');
  onTestFinished(() => pids.filter(isAlive).forEach((pid) => process.kill(Number(pid))));
  run.child.kill();
  await run.exited;
  expect([...pids, ...folder.lines('../other')].map(isAlive)).toEqual([survives, survives, false]);
});

test("a project's own program does not outlive trackit for having an editor's name", async () => {
  const folder = makeFolder();
  folder.sh('cp "$(command -v sh)" rider');
  const run = startPlain(folder, [`./rider -c 'echo $$ > ../pid; sleep 99; :' & wait`]);
  await expect.poll(() => folder.lines('../pid')).toHaveLength(1);
  run.child.kill();
  await run.exited;
  expect(isAlive(folder.read('../pid').trim())).toBe(false);
});
