import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createWorkarounds } from '../../scripts/workarounds.js';
import { makeFolder } from '../helpers/folder.js';
import { PROJECT } from '../helpers/program.js';
import { screenOf } from '../helpers/xterm.js';

const COLUMNS = 30;
const MAIN = `import '../../source/bundle/promise-with-resolvers.js';
  await (await import('../../source/bundle/yoga.js')).prepareYoga();
  const layouts = JSON.parse(require('fs').readFileSync('layouts.json', 'utf8'));
  console.log(JSON.stringify((await import('./draw-layouts.js')).drawLayouts(layouts, ${COLUMNS})));`;

const INK_ALONE = {
  name: 'no-devtools',
  setup: (bundler) => bundler.onResolve({ filter: /devtools/ }, () => ({ external: true })),
};

async function draw(layouts, plugin = createWorkarounds().plugin) {
  const folder = makeFolder({ 'layouts.json': JSON.stringify(layouts) });
  const outfile = folder.resolve('draw.mjs');
  await build({
    stdin: { contents: MAIN, resolveDir: `${PROJECT}/test/bundle` },
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    ...{ bundle: true, platform: 'node', format: 'esm', jsx: 'automatic', outfile, plugins: [plugin] },
  });
  const env = { FORCE_COLOR: '1', NODE_ENV: 'production' };
  return JSON.parse(execFileSync(process.execPath, [outfile], { env, cwd: folder.path, maxBuffer: 2 ** 28 }));
}

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const words = fc
  .array(fc.constantFrom('a', 'word', ' ', '日本', '😀', 'e\u0301', '──', '\n'), { minLength: 1, maxLength: 8 })
  .map((parts) => parts.join(''));
const textProps = some({
  color: fc.constantFrom('red', 'green'),
  inverse: fc.boolean(),
  bold: fc.boolean(),
  wrap: fc.constantFrom('wrap', 'truncate', 'truncate-middle'),
});
const boxProps = some({
  flexDirection: fc.constantFrom('row', 'column', 'row-reverse'),
  width: fc.integer({ min: 3, max: 20 }),
  height: fc.integer({ min: 1, max: 5 }),
  flexShrink: fc.constant(0),
  overflow: fc.constant('hidden'),
  marginLeft: fc.integer({ min: -3, max: 3 }),
  marginTop: fc.integer({ min: -1, max: 1 }),
  position: fc.constantFrom('relative', 'absolute'),
  borderStyle: fc.constantFrom(undefined, undefined, 'round'),
  backgroundColor: fc.constantFrom(undefined, 'blue'),
});
const { box } = fc.letrec((tie) => ({
  text: fc.tuple(textProps, words).map(([props, text]) => ({ ...props, text })),
  box: fc
    .tuple(boxProps, fc.array(fc.oneof({ maxDepth: 2 }, tie('text'), tie('box')), { minLength: 1, maxLength: 3 }))
    .map(([props, children]) => ({ ...props, children })),
}));

test('generated layouts give the screens that Ink alone gives', async () => {
  const frame = (children) => ({ width: COLUMNS, height: 8, overflow: 'hidden', children });
  const panes = [
    { width: 9, children: [{ rows: ['\x1b[31m日本\x1b[0m', '', 'left'] }] },
    { rows: ['right', '\x1b[7mrows\x1b[0m'] },
  ];
  const layouts = [frame(panes), ...fc.sample(fc.array(box, { minLength: 1, maxLength: 3 }).map(frame))];
  const [ours, inks] = await Promise.all([draw(layouts), draw(layouts, INK_ALONE)]);
  expect((await screenOf(ours[0], COLUMNS)).rows.slice(0, 3)).toEqual(['日本     right', '         rows', 'left']);
  for (const [index, layout] of layouts.entries())
    expect(await screenOf(ours[index], COLUMNS), JSON.stringify(layout)).toEqual(await screenOf(inks[index], COLUMNS));
});

test('no text becomes a command to the terminal', async () => {
  const codes = [
    '\x1b]0;title\x07',
    '\x1b]52;c;YQ==\x1b\\',
    '\x9d0;title\x9c',
    '\x1b[2J',
    '\x1bc',
    '\x1bP$q\x1b\\',
    '\x07',
    '\r',
  ];
  expect(await draw(codes.map((code) => ({ text: `a${code}b` })))).toEqual(codes.map(() => 'ab'));
});

test("a command's rows keep their links and their kinds of underline", async () => {
  const row = '\x1b]8;;https://example.com\x1b\\\x1b[0;4:3mlink\x1b[0m\x1b]8;;\x1b\\';
  expect(await draw([{ children: [{ width: 6, children: [{ rows: [row] }] }, { text: '|' }] }])).toEqual([`${row}  |`]);
});

test('a pane in a column begins there, whatever width the terminal gives to what is before it', async () => {
  const panes = [{ width: 6, children: [{ rows: ['⚠️', 'a'] }] }, { rows: ['one', 'two'] }];
  const [picture] = await draw([{ children: panes }]);
  expect((await screenOf(picture.replace('⚠️', 'w'), COLUMNS)).rows.slice(0, 2)).toEqual(['w     one', 'a     two']);
});
