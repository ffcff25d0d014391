import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { PROJECT, runToEnd } from '../helpers/program.js';
import { openTerminal } from '../helpers/screen.js';

test('the tarball installs and runs outside the checkout, also without the pty module', async () => {
  const folder = makeFolder({ 'package.json': '{}' });
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: inject('certificates') };
  const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  // Packing builds, so it is done in a copy: other tests are running what is in dist/.
  const copy = join(folder.parent, 'copy');
  cpSync(PROJECT, copy, {
    recursive: true,
    filter: (path) => !/\/(node_modules|\.git|dist|test)$/.test(path.slice(PROJECT.length)),
  });
  symlinkSync(join(PROJECT, 'node_modules'), join(copy, 'node_modules'));
  npm(copy, 'pack', '--pack-destination', folder.parent);
  const tarball = readdirSync(folder.parent).find((name) => name.endsWith('.tgz'));
  npm(folder.path, 'install', '--prefer-offline', '--no-audit', '--engine-strict', `../${tarball}`);
  const notices = folder.read('node_modules/trackit/dist/THIRD-PARTY-LICENSES.txt');
  expect(notices.split('-'.repeat(80)).filter((notice) => !/permission|redistribution/i.test(notice))).toEqual([]);
  expect(notices).toMatch(/yargs-parser[^]*Meta Platforms/);
  expect(notices).toMatch(/^ink \d[^]*Permission is hereby granted/m);
  expect(folder.sh('echo ".\na . echo fine" | node_modules/.bin/codemonitor --once')).toContain('fine');

  const start = () =>
    openTerminal(folder, [folder.resolve('node_modules/.bin/trackit'), 'cat f; [ -t 1 ] && echo on a pty']);
  folder.write('f', 'one\n');
  const screen = start();
  await screen.expectTop('one', 'on a pty');
  folder.write('f', 'two\n');
  await screen.expectTop('two');
  folder.sh('rm -r node_modules/@lydell');
  await start().expectStatus('using pipes');
}, 300_000);

test('a code cache from a launch that did little is replaced by a fuller one', async () => {
  const folder = makeFolder();
  const dist = folder.resolve('../dist');
  cpSync(join(PROJECT, 'dist'), dist, { recursive: true, filter: (path) => !/\.(?:cache|tmp)$/.test(path) });
  for (const name of ['package.json', 'node_modules']) symlinkSync(join(PROJECT, name), folder.resolve(`../${name}`));
  const mainCache = () =>
    join(
      dist,
      readdirSync(dist).find((name) => name.endsWith('trackit.cjs.cache')),
    );
  const useScreen = async () => {
    const screen = openTerminal(folder, [join(dist, 'cli.js'), 'true']);
    await screen.expectStatus('success');
    screen.type('q');
    await screen.exited;
  };
  await useScreen();
  rmSync(mainCache());
  runToEnd(folder, ['--version'], { program: join(dist, 'cli.js') });
  const thinBytes = statSync(mainCache()).size;
  await useScreen();
  expect(statSync(mainCache()).size).toBeGreaterThan(thinBytes);
});
