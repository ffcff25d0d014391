// Bundles the program into dist/. docs/architecture.md gives the reasons.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { noticesOf } from './notices.js';
import { createWorkarounds } from './workarounds.js';

const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');
const { plugin: workarounds, unused } = createWorkarounds();

const { engines } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

// Without `--`, Node takes an --env-file among our arguments for its own, and not every `env` can pass an argument.
// So the second line is a command to the shell and a comment to Node. The rest must be readable for any old Node.
// dash drops variables whose names are no identifiers, such as bash's exported functions, so they travel packed.
// Linux starts no program with a variable of over 128 KiB, so the parts go into TRACKIT_ODD_x, TRACKIT_ODD_xx and so on.
// https://github.com/nodejs/node/issues/54232
const LAUNCHER_HEAD = `#!/bin/sh
':' //; TRACKIT_ODD=; for TRACKIT_ODD_PART in $({ grep -azv '^[A-Za-z_][A-Za-z0-9_]*=' /proc/$$/environ | base64 -w 100000; } 2> /dev/null); do TRACKIT_ODD=x$TRACKIT_ODD; export "TRACKIT_ODD_$TRACKIT_ODD=$TRACKIT_ODD_PART"; done; exec node -- "$0" "$@"
if (process.platform === 'win32') {
  console.error('trackit: does not run on Windows itself; use WSL');
  process.exit(2);
}
if (process.versions.bun) {
  console.error('trackit: needs Node, and this is Bun, under which no key would work');
  process.exit(2);
}
if (!process.getBuiltinModule || !import.meta.dirname) {
  console.error('trackit: needs Node ${engines.node.replaceAll('||', 'or')}, and this is ' + process.version);
  process.exit(2);
}
const require = process.getBuiltinModule, distFolder = import.meta.dirname;`;

const common = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20.19', write: false };

const BUNDLES = { trackit: 'cli.tsx', interface: 'source/bundle/interface.ts', xterm: 'source/bundle/xterm.ts' };
const lateTerminal = {
  name: 'late-terminal',
  setup(bundler) {
    bundler.onResolve({ filter: /^@xterm\// }, ({ kind }) =>
      kind === 'require-call' ? { path: '#dist/xterm.cjs', external: true } : undefined,
    );
  },
};

const { outputFiles, metafile } = await build({
  ...common,
  entryPoints: BUNDLES,
  outdir: dist,
  outExtension: { '.js': '.cjs' },
  format: 'cjs',
  minify: process.env.MINIFY !== '0',
  sourcemap: process.env.SOURCE_MAPS === '1' && 'inline',
  legalComments: 'none',
  metafile: true,
  external: ['@lydell/node-pty', '#dist/*'],
  plugins: [workarounds, lateTerminal],
  // Set here and never at run time, where the command would inherit them.
  define: { 'process.env.NODE_ENV': '"production"', 'import.meta': 'importMeta' },
  banner: { js: '"use strict";const importMeta={url:require("node:url").pathToFileURL(__filename).href};' },
});
if (unused.size > 0) throw new Error(`workarounds that found nothing to change: ${[...unused].join(', ')}`);

// The launcher reads the bundles as Latin-1, which is the fastest way, so anything else in them must be escaped.
const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
mkdirSync(dist, { recursive: true });
for (const { path, text } of outputFiles) emit(basename(path), text.replace(/[^\0-\x7f]/g, escape));
const buildId = createHash('sha256')
  .update(outputFiles.map(({ text }) => text).join(''))
  .digest('hex')
  .slice(0, 12);

for (const [file, program] of Object.entries({ 'cli.js': 'trackit', 'codemonitor.js': 'codemonitor' })) {
  const launcher = await build({
    ...common,
    stdin: { contents: `import { launch } from './source/bundle/launch.ts'; launch('${program}');`, resolveDir: root },
    // Importing one of Node's modules evaluates every lazy export that it has, which `getBuiltinModule` does not.
    format: 'iife',
    target: 'node12.20',
    define: {
      'import.meta.dirname': 'distFolder',
      BUILD_ID: JSON.stringify(buildId),
    },
    banner: { js: LAUNCHER_HEAD },
  });
  emit(file, launcher.outputFiles[0].text, 0o755);
}
for (const helper of ['watcher', 'reaper']) {
  const entryPoints = [`source/bundle/${helper}.ts`];
  const built = await build({ ...common, entryPoints, format: 'cjs' });
  emit(`${helper}.cjs`, built.outputFiles[0].text);
}
emit('THIRD-PARTY-LICENSES.txt', noticesOf(bundledPackages()));

/** By renaming, because the program may be starting from dist/ at this moment. */
function emit(name, text, mode = 0o644) {
  const temporary = join(dist, `.${name}.${process.pid}`);
  writeFileSync(temporary, text, { mode });
  renameSync(temporary, join(dist, name));
}

function bundledPackages() {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => join(root, folder));
}
