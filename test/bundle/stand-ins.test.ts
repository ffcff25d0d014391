import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { createWorkarounds } from '../../scripts/workarounds.js';
import { makeFolder } from '../helpers/folder.js';
import { PROJECT } from '../helpers/program.js';

const MAIN = `import '../../source/bundle/promise-with-resolvers.js';
  await (await import('../../source/bundle/yoga.js')).prepareYoga();
  console.log(JSON.stringify((await import('./gallery.js')).drawGallery()));`;

async function draw(plugins) {
  const outfile = makeFolder().resolve('gallery.mjs');
  await build({
    stdin: { contents: MAIN, resolveDir: `${PROJECT}/test/bundle` },
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    ...{ bundle: true, platform: 'node', format: 'esm', jsx: 'automatic', outfile, plugins },
  });
  return JSON.parse(execFileSync(process.execPath, [outfile], { env: { FORCE_COLOR: '1' }, encoding: 'utf8' }));
}

test('ordinary components are drawn as by Ink alone, also beside pre-painted rows', async () => {
  const withoutDevtools = {
    name: 'no-devtools',
    setup: (bundler) => bundler.onResolve({ filter: /devtools/ }, () => ({ external: true })),
  };
  const plain = await draw([withoutDevtools]);
  expect(plain[0]).toBe('日本語 \x1b[31mafter\x1b[39m');
  expect(await draw([createWorkarounds().plugin])).toEqual(plain);
});
