import { spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { watchPaths } from '../../source/watch/watch-paths.js';
import { makeFolder } from '../helpers/folder.js';

async function watching(folder, spec = {}, kind = 'tree', root = '.') {
  const seen = new Set();
  const watch = watchPaths(
    { roots: [{ path: folder.resolve(root), kind }], ...spec },
    {
      onChanges: (changes) =>
        changes.forEach(({ path, isFleeting }) => isFleeting || seen.add(relative(folder.path, path))),
      onNotice() {},
    },
  );
  onTestFinished(() => watch.close());
  await watch.ready;
  return {
    watch,
    seen,
    /** Runs a command, and expects these paths to be reported and no others. */
    async expectAfter(command, paths) {
      await watch.catchUp();
      seen.clear();
      folder.sh(command);
      await expect.poll(() => [...seen]).toEqual(expect.arrayContaining(paths));
      await watch.catchUp();
      expect([...seen].sort()).toEqual(paths.toSorted());
    },
  };
}

function kernelWatches() {
  const count = (name) => (existsSync(name) ? readFileSync(name, 'utf8').split('inotify wd').length - 1 : 0);
  return readdirSync('/proc/self/fdinfo').reduce((sum, name) => sum + count(`/proc/self/fdinfo/${name}`), 0);
}

describe.each([
  ['native', {}],
  ['polling', { pollMs: 20 }],
])('the %s source', (_, spec) => {
  test('after random changes to a tree, a copy that is updated only where told is the same as the tree', async () => {
    const path = fc
      .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 3 })
      .map((names) => names.join('/'));
    const step = fc.tuple(
      fc.constantFrom('write', 'write', 'mkdir', 'move', 'move', 'out', 'in', 'remove', 'wait'),
      path,
      path,
    );
    const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 40 }), async (steps) => {
      const folder = makeFolder({ 'a/a/a': '', 'a/b/c': '', 'b/a': '', 'c/c/c': '' });
      const read = (name) => (statSync(name).isFile() ? readFileSync(name, 'utf8') : 'folder');
      const tree = () =>
        new Map(
          readdirSync(folder.path, { recursive: true }).map((name) => [
            folder.resolve(name),
            read(folder.resolve(name)),
          ]),
        );
      const copy = tree();
      const onChanges = (changes) =>
        changes
          .filter(({ isFleeting }) => !isFleeting)
          .forEach(({ path }) => (existsSync(path) ? copy.set(path, read(path)) : copy.delete(path)));
      const watch = watchPaths({ roots: [{ path: folder.path, kind: 'tree' }], ...spec }, { onChanges, onNotice() {} });
      await watch.ready;
      for (const [index, [action, one, other]] of steps.entries()) {
        const [from, to, outside] = [folder.resolve(one), folder.resolve(other), join(folder.parent, one[0])];
        try {
          if (action === 'write') writeFileSync(from, 'x'.repeat(index + 1));
          if (action === 'mkdir') mkdirSync(from, { recursive: true });
          if (action === 'move') renameSync(from, to);
          if (action === 'out') renameSync(from, outside);
          if (action === 'in') renameSync(outside, to);
          if (action === 'remove') rmSync(from, { recursive: true });
        } catch {
          // The step does not apply to the tree as it is.
        }
        if (action === 'wait') await sleep(one.length * 15);
      }
      await expect
        .poll(() => copy, { timeout: 10_000 })
        .toEqual(tree())
        .finally(() => watch.close());
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true });
  });

  test('files in folders that arrive later count, and are watched from then on', async () => {
    const { expectAfter } = await watching(makeFolder({ '../outside/deep/f': '' }), spec);
    await expectAfter('mv ../outside in', ['in', 'in/deep', 'in/deep/f']);
    await expectAfter('cp -r in copy', ['copy', 'copy/deep', 'copy/deep/f']);
    await expectAfter('echo x > copy/deep/f; echo x > in/deep/f', ['copy/deep/f', 'in/deep/f']);
  });

  test('a folder that has left the tree is not heard from again', async () => {
    const { expectAfter } = await watching(makeFolder({ 'a/b/f': '' }), spec);
    await expectAfter('mv a ../gone', ['a', 'a/b', 'a/b/f']);
    await expectAfter('echo x > ../gone/b/f; touch g', ['g']);
  });

  test('links are not followed, and loops and names that are not UTF-8 do no harm', async () => {
    const folder = makeFolder({ '../outside/f': '' });
    folder.sh('ln -s ../outside link; ln -s loop loop; ln -s nowhere dangling; mkdir "$(printf "d\\377")"');
    const { expectAfter } = await watching(folder, spec);
    await expectAfter('echo x > ../outside/f; touch g', ['g']);
    await expectAfter('touch "$(printf "d\\377/f")"', ['d\ufffd/f']);
  });

  test('a root that goes is reported, and is picked up when it returns', async () => {
    const folder = makeFolder({ 'deep/out/f': '' });
    const { watch, seen, expectAfter } = await watching(folder, spec, 'tree', 'deep/out');
    folder.sh('rm -r deep');
    await expect.poll(watch.notices).toEqual([expect.stringMatching(/out is missing/)]);
    seen.clear();
    folder.sh('mkdir -p deep/out');
    await expect.poll(() => [watch.notices(), seen.has('deep/out')]).toEqual([[], true]);
    await expectAfter('touch deep/out/g', ['deep/out/g']);
  });

  test('a root that is a link is followed when it is pointed elsewhere', async () => {
    const folder = makeFolder({ 'one/f': '', 'two/f': '' });
    folder.sh('ln -s one link');
    const { expectAfter } = await watching(folder, spec, 'tree', 'link');
    await expectAfter('ln -sfn two link', ['link']);
    await expectAfter('echo x > one/f; echo x > two/f', ['two/f']);
  });

  test.each([
    ['tree', 'a/b/c/out', 'mv a old; mv new a'],
    ['project', 'a/b/c/out/f', 'mv a old; mv new a'],
    ['tree', 'link/b/c/out', 'ln -sfn new link'],
    ['project', 'link/b/c/out/f', 'ln -sfn new link'],
  ])('a %s root at %s is followed through: %s', async (kind, root, replace) => {
    const folder = makeFolder({ 'a/b/c/out/f': '', 'new/b/c/out/f': '' });
    folder.sh('ln -s a link');
    const { seen, expectAfter } = await watching(folder, spec, kind, root);
    await expectAfter('touch a a/b a/b/other', []);
    folder.sh(replace);
    await expect.poll(() => [...seen]).toContain(root);
    const file = kind === 'tree' ? relative(folder.path, realpathSync(folder.resolve(`${root}/f`))) : root;
    await expectAfter(`echo text >> ${file}`, [file]);
  });

  test('a file is followed through every way of saving it, also behind a link', async () => {
    const folder = makeFolder({ 'real/notes': '' });
    folder.sh('ln -s real/notes notes');
    const { expectAfter } = await watching(folder, spec, 'project', 'notes');
    for (const save of ['echo 1 > t; mv t notes', 'mv notes notes~; echo 22 > notes', 'echo 3 >> notes']) {
      await expectAfter(`cd real; ${save}`, ['notes']);
    }
  });

  test("a folder's new permissions are a change", async () => {
    const { expectAfter } = await watching(makeFolder({ 'sub/.keep.swp': '' }), spec);
    await expectAfter('chmod 700 sub; chmod 750 sub', ['sub']);
  });

  test('two jobs both go on when their root is replaced', async () => {
    const folder = makeFolder({ 'out/a/f': '', 'new/b/f': '' });
    const jobs = [await watching(folder, spec, 'tree', 'out'), await watching(folder, spec, 'tree', 'out')];
    folder.sh('mv out old; mv new out');
    await expect
      .poll(() => jobs.every(({ seen, watch }) => seen.has('out') && watch.notices().length === 0))
      .toBe(true);
    for (const { expectAfter } of jobs) await expectAfter('echo x >> out/b/f', ['out/b/f']);
  });

  test('a folder is watched without its subfolders', async () => {
    const { expectAfter } = await watching(makeFolder({ 'sub/f': '' }), spec, 'folder');
    await expectAfter('touch sub/g g; echo x > sub/f', ['g']);
  });

  test('a project follows its ignore files as they change', async () => {
    const folder = makeFolder({ 'app/out/f': '', 'app/src/f': '', 'app/node_modules/f': '', '.gitignore': 'out\n' });
    folder.sh('git init -q');
    const { seen, expectAfter } = await watching(folder, spec, 'project', 'app');
    await expectAfter('cd app; echo 1 | tee out/f src/f node_modules/f', ['app/src/f']);
    folder.write('.gitignore', 'src\n');
    await expect.poll(() => (folder.sh('echo 2 >> app/out/f'), seen.has('app/out/f')), { interval: 100 }).toBe(true);
    await expectAfter('cd app; echo 3 | tee out/f src/f', ['app/out/f']);
  });
});

test.runIf(process.platform === 'linux')(
  'an ignored tree uses no kernel watches, even one that is made later',
  async () => {
    const folder = makeFolder({ '.gitignore': 'target\n' });
    await sleep(200);
    const before = kernelWatches();
    const { seen } = await watching(folder, {}, 'project');
    for (let index = 0; index < 40; index++) folder.sh(`mkdir -p target/${index}`);
    await expect.poll(() => kernelWatches() - before).toBeLessThan(10);
    folder.write('source', '');
    await expect.poll(() => [...seen]).toEqual(['source']);
  },
);

test('two jobs on one root each get what they asked for', async () => {
  const folder = makeFolder({ 'a/f': '', 'b/f': '' });
  const [one, other] = [await watching(folder, { exclude: ['a'] }), await watching(folder, { exclude: ['b'] })];
  await one.expectAfter('echo x | tee a/f b/f', ['b/f']);
  await other.expectAfter('echo y | tee a/f b/f', ['a/f']);
});

test('watching starts while folders come and go', async () => {
  const folder = makeFolder();
  const churn = spawn('/bin/sh', ['-c', 'while [ ! -e ../stop ]; do mkdir -p t/a/b t/c/d; rm -r t; done'], {
    cwd: folder.path,
  });
  const ended = new Promise((resolve) => churn.on('exit', resolve));
  const { seen } = await watching(folder);
  folder.write('../stop', '');
  await ended;
  folder.write('t/a/b/f', '');
  await expect.poll(() => seen.has('t/a/b/f')).toBe(true);
});
