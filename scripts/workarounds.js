// What the build changes in its dependencies. A change that saves a launch under 5 ms is not worth having.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

/** What Ink imports, and the file of source/bundle/ that it gets instead. */
const STAND_INS = {
  './output.js': 'compositor',
  '../colorize.js': 'colorize',
  'widest-line': 'widest-line',
  'yoga-layout': 'yoga',
  'signal-exit': 'no-exit-hook',
  'cli-cursor': 'no-exit-hook',
};

/**
 * Functions that Ink imports, and that compile Unicode tables as they load. That takes 14 to 58 ms each, and so
 * each is loaded at its first call.
 * https://github.com/vadimdemedes/ink/blob/v8.0.0/src/line-update.ts
 */
const LOADED_LATE = ['./wrap-text.js', 'wrap-ansi', './line-update.js'];

/** Text to replace in a dependency's file as it is bundled. */
const PATCHES = [
  // DEV=true in the user's environment would make Ink look for React's developer tools.
  { file: 'ink/build/reconciler.js', from: "process.env['DEV'] === 'true'", to: 'false' },
  { file: 'ink/build/ink.js', from: "process.env['DEV'] === 'true'", to: 'false' },
  // Yoga would load Node's whole HTTP client to read its own data: URL, which takes 47 ms.
  { file: 'yoga-layout/dist/binaries/yoga-wasm-base64-esm.js', from: 'typeof fetch', to: '"undefined"' },
  // meow sorts tables of licence names for 12 ms as it loads, to tidy a package.json that it is never given.
  { file: 'meow/build/dependencies.js', from: '= requireNormalize();', to: '= () => {};' },
];

/** The file that Ink gets in place of one that it imports, if any. */
export function standInFor(path, importer = '') {
  const isReplaced = importer.includes('/node_modules/ink/') && Object.hasOwn(STAND_INS, path);
  return isReplaced ? join(root, 'source/bundle', `${STAND_INS[path]}.ts`) : undefined;
}

/** An esbuild plugin, and the workarounds that have found nothing to change yet. */
export function createWorkarounds() {
  const unused = new Set([...Object.keys(STAND_INS), ...LOADED_LATE, ...PATCHES.map(({ file }) => file)]);
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^original:/ }, ({ path, kind }) =>
      bundler.resolve(path.replace('original:', ''), { kind, resolveDir: join(root, 'node_modules/ink/build') }),
    );
    bundler.onResolve({ filter: /./ }, ({ path, importer }) => {
      if (!importer.includes('/node_modules/ink/')) return undefined;
      if (path === './devtools.js') return { path, external: true };
      unused.delete(path);
      if (LOADED_LATE.includes(path)) return { path, namespace: 'late' };
      const standIn = standInFor(path, importer);
      return standIn && { path: standIn };
    });
    bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: `export default (...args) => require('original:${path}').default(...args);`,
    }));
    bundler.onLoad({ filter: /node_modules/ }, ({ path }) => {
      const patch = PATCHES.find(({ file }) => path.endsWith(`/node_modules/${file}`));
      const text = patch && readFileSync(path, 'utf8');
      if (!text?.includes(patch.from)) return undefined;
      unused.delete(patch.file);
      return { contents: text.replaceAll(patch.from, patch.to) };
    });
  };
  return { plugin: { name: 'workarounds', setup }, unused };
}
