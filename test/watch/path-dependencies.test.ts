import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { findPathDependencies } from '../../source/watch/path-dependencies.js';
import { makeFolder } from '../helpers/folder.js';

const npm = (version, section = 'dependencies') => JSON.stringify({ [section]: { lib: version } });

test.each([
  [{ 'package.json': npm('file:../lib') }, ['../lib']],
  [{ 'package.json': `\ufeff${npm('link:../lib/', 'devDependencies')}` }, ['../lib']],
  [{ 'package.json': npm('../lib') }, ['../lib']],
  [{ 'package.json': npm('file:../lib/a') }, ['../lib/a']],
  [{ 'package.json': npm('file:..') }, ['..']],
  [{ 'package.json': npm('file:../lib'), '../lib/package.json': npm('file:../my core') }, ['../lib', '../my core']],
  [{ 'package.json': npm('file:../lib'), '../lib/package.json': npm('file:../work') }, ['../lib']],
  [{ 'package.json': '{"workspaces": ["apps/*"]}', 'apps/a/package.json': npm('file:../../../lib') }, ['../lib']],
  [{ 'package.json': npm('file:inner'), 'inner/a': '' }, []],
  [{ 'package.json': npm('file:../missing') }, []],
  [{ 'package.json': npm('file:/') }, []],
  [{ 'package.json': npm('file:../lib\0') }, []],
  [{ 'package.json': npm('^1.0.0') }, []],
  [{ 'package.json': npm('file:../lib').slice(1) }, []],
  [{ 'go.mod': 'module a\r\nreplace example.com/lib v1.0.0 => ../lib // why\r\n' }, ['../lib']],
  [
    { 'go.mod': 'replace (\n\ta => ../lib\n\tb => "../my core"\n\tc => example.com/c v1.0.0\n)' },
    ['../lib', '../my core'],
  ],
  [{ 'go.mod': '// replace a => ../lib' }, []],
  [{ 'go.work': 'use (\n\t.\n\t../lib\n)' }, ['../lib']],
  [{ 'Cargo.toml': '[dependencies]\nlib = { version = "1", path = "../lib" }' }, ['../lib']],
  [{ 'Cargo.toml': "[dependencies.core]\npath='../my core'" }, ['../my core']],
  [{ 'Cargo.toml': '[workspace]\nmembers = [\n  "a",\n]', 'a/Cargo.toml': 'lib.path = "../../lib"' }, ['../lib']],
  [{ 'package.json': JSON.stringify({ pnpm: { overrides: { lib: 'link:../lib' } } }) }, ['../lib']],
  [
    { 'pnpm-workspace.yaml': 'overrides:\r\n  a: link:../lib # why\r\n  b: "file:../my core"' },
    ['../lib', '../my core'],
  ],
  [{ 'pnpm-workspace.yaml': "packages:\n  - 'apps/*'", 'apps/a/package.json': npm('link:../../../lib') }, ['../lib']],
  [{ 'go.mod': 'module a', '.git/HEAD': '', '../go.work': 'use (\n\t./work\n\t./lib\n)' }, ['../go.work', '../lib']],
  [
    {
      'Cargo.toml': 'a = { path = "../lib/one" }',
      '../lib/one/Cargo.toml': 'core.workspace = true',
      '../lib/Cargo.toml': '[workspace.dependencies]\ncore = { path = "../my core" }',
    },
    ['../lib', '../my core'],
  ],
  [{ 'Cargo.toml': '# lib = { path = "../lib" }' }, []],
])('%j leads to %j', (files, paths) => {
  const { path } = makeFolder({ '../lib/a': '', '../my core/a': '', ...files });
  expect(findPathDependencies(path, [path]).map((found) => relative(path, found))).toEqual(paths);
});

test('a manifest that is nested beyond reason still gives its paths', () => {
  const overrides = `${'{"a":'.repeat(20_000)}1${'}'.repeat(20_000)}`;
  const manifest = `{"overrides": ${overrides}, "dependencies": {"lib": "file:../lib"}}`;
  const { path, resolve } = makeFolder({ '../lib/a': '', 'package.json': manifest });
  expect(findPathDependencies(path, [path])).toEqual([resolve('../lib')]);
});
