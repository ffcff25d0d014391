import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { PathResolver } from '../../../source/output/problems/path-resolver.js';
import { Output } from '../../../source/output/output.js';
import { ProblemFinder } from '../../../source/output/problems/problem-finder.js';
import { makeFolder } from '../../helpers/folder.js';
import { complete, numbered, outputOf } from '../../helpers/output.js';

const FILES =
  `main.c util.h src/index.ts src/main.rs Main.hs Span.hs cmd/main.go src/app.js app.py crash.mjs run.sh run.pl
  run.php run.rb sum.y src/lib.rs cart/main_test.go till/main_test.go src/main/java/com/shop/Main.java src/shop/Main.kt
  cart.js test/cart.test.js cart.test.js lib/main.c packages/cart/index.ts packages/till/index.ts main.ml app.js cart.py
  test_cart.py site.css main.cpp node_modules/dep/index.js db .git/HEAD a_spec.rb a_test.rb ATest.php b.nim a.bats a.scss
  b.dart a.zig .venv/lib/zig/std/start.zig a.ts a_test.ts a.exs t.exs`.split(/\s+/);
const MANIFESTS = {
  'package.json': '{}',
  'packages/cart/package.json': '{"name":"cart"}',
  'packages/till/package.json': '{"name":"till"}',
};

/** Each problem as its severity, its places, and the start of its message. */
function problemsIn(text, cwd = '.') {
  const folder = makeFolder({ ...Object.fromEntries(FILES.map((name) => [name, ''])), ...MANIFESTS });
  const problems = complete(
    new ProblemFinder(folder.resolve(cwd)).scan(outputOf(text.replaceAll('/project', folder.path))),
  );
  const nameOf = ({ path, row, column }) => `${relative(folder.path, path)}:${row}${column ? `:${column}` : ''}`;
  return problems.map(({ severity = '-', places, message }) =>
    `${severity[0]} ${places.map(nameOf).join(' ')} ${message.slice(0, 16)}`.trim(),
  );
}

const JAVA = 'src/main/java/com/shop/Main.java';
const STACK = 'e cart.js:2:55 cart.js:2:16 test/cart.test.js:8:3';

// Each sample is a real run of the tool, with its folder renamed to /project, and other paths moved below that.
test.each([
  ['bash', '- run.sh:2 missing: command'],
  ['bats', '- a.bats:2 not ok 1 adds'],
  ['bison', 'e sum.y:2:6 error: symbol ‘m'],
  ['black', 'e app.py:1:10 Cannot parse'],
  ['cargo-test', 'w src/lib.rs:1:4 warning: functio', '- src/lib.rs:4:5 src/lib.rs:3:13 assertion `left'],
  ['clang', 'e util.h:1:39 error: expected', 'e main.c:4:10 error: use of un'],
  ['dart', '- b.dart:2:3 b.dart:5:3 Bad state: boom'],
  ['dash', '- run.sh:2 missing: not fou'],
  ['deno-check', '- a.ts:1:7 TS2322 [ERROR]:'],
  ['deno-test', 'e a_test.ts:2:9 error: Error: no'],
  ['elixir', 'w a.exs:2:9 warning: variabl', 'w a.exs:3:5 warning: variabl', '- a.exs:4 a.exs:7 ** (RuntimeError'],
  ['eslint', 'w src/app.js:2:12 warning Expected', "e src/app.js:2:18 error 'missing'"],
  ['exunit', '- t.exs:5 1) test adds (T)'],
  ['gcc', 'e util.h:1:39 error: expected', 'e main.c:4:10 error: ‘missing’', 'w main.c:3:7 warning: unused'],
  ['ghc', 'e Main.hs:2:22 error: Variable'],
  ['ghc-spans', "e Span.hs:5:9 error: Couldn't"],
  ['go', '- cmd/main.go:3:8 imported and not', '- cmd/main.go:6:10 undefined: missi'],
  ['go-test', '- cart/main_test.go:4 got 1, want 3', 'e till/main_test.go:4 till/main_test.go:7 panic: assignmen'],
  ['gradle', `e ${JAVA}:3:15 error: cannot fi`],
  ['grep', '- main.c:4 return missing;', '- src/app.js:2 if (unused == 2)'],
  ['java', `e ${JAVA}:3 ${JAVA}:4 Exception in thr`],
  ['jest', '- test/cart.test.js:5:21 adds up: expect(', `${STACK} TypeError: Canno`],
  ['kotlin', 'e src/shop/Main.kt:2 src/shop/Main.kt:3 Exception in thr'],
  ['make', 'e lib/main.c:2:10 error: ‘missing’'],
  ['maven', `e ${JAVA}:3:15 cannot find symb`],
  ['minitest', '- a_test.rb:4 T#test_a: Expect', 'e a_test.rb:7 NoMethodError: u'],
  ['mocha', 'e test/cart.test.js:5:10 AssertionError [', `${STACK} TypeError: Canno`],
  ['nim', 'e b.nim:2 b.nim:3 Error: unhandled'],
  ['node', 'e crash.mjs:2:9 crash.mjs:4:1 Error: broken'],
  ['node-test', 'e test/cart.test.js:5:10 AssertionError [', `${STACK} TypeError [Error`],
  [
    'npm-workspaces',
    'e packages/cart/index.ts:1:14 error TS2322: Ty',
    'e packages/till/index.ts:2:14 error TS2322: Ty',
  ],
  ['ocaml', 'e main.ml:1:17 Error: This expr'],
  ['perl', '- run.pl:2 run.pl:3 no cart'],
  ['php', 'e run.php:2 run.php:3 PHP Fatal error:'],
  ['phpunit', '- ATest.php:4 1) ATest::testA'],
  ['prettier', 'e app.js:1:13 SyntaxError: Une'],
  ['pytest', 'e cart.py:3 test_cart.py:3 json.decoder.JSO', '- test_cart.py:5 assert (1 + 1) ='],
  ['python', 'e app.py:2 app.py:4 ZeroDivisionErro'],
  ['rspec', '- a_spec.rb:6 1) a adds: expec', 'e a_spec.rb:2 a_spec.rb:9 NoMethodError: u'],
  ['ruby', "- run.rb:1 run.rb:2 in `load_cart':"],
  ['rustc', 'e src/main.rs:4:12 error[E0308]: mi'],
  ['sassc', 'e a.scss:1:12 Error: Undefined'],
  ['shellcheck', 'w run.sh:2:6 SC2086 (info): D'],
  ['stylelint', 'w site.css:1:14 ⚠ Disallowed uni', 'e site.css:1:25 ✖ Invalid hex co'],
  ['template', 'e main.cpp:3:51 main.cpp:6:8 error: no match'],
  ['tsc', 'e src/index.ts:1:7 error TS2322: Ty', 'e src/index.ts:2:21 error TS2552: Ca'],
  ['tsc-pretty', 'e src/index.ts:1:7 error TS2322: Ty', 'e src/index.ts:2:21 error TS2552: Ca'],
  ['vitest', 'e cart.test.js:4:21 AssertionError:', 'e cart.js:2:55 cart.js:2:16 cart.test.js:7:3 TypeError: Canno'],
  ['zig', 'e a.zig:3:19 error: expected'],
])('%s', (tool, ...expected) => {
  expect(problemsIn(readFileSync(new URL(`../samples/${tool}.txt`, import.meta.url), 'utf8'))).toEqual(expected);
});

test.each([
  '12:30:45 listening on http://localhost:8080/src/app.js:3',
  'connecting to db:5432 and example.com:443',
  'gone.c:1:2: error\nsrc:3',
  '/bin/sh: 1: gone: not found',
  '2026-12-23 07:03:15 INFO app.py:3 starting',
  '* 1a2b3c4 Mend the crash at main.c:12',
  'commit 1a2b3c4d\nDate:   Mon Dec 21 12:30:45 2026\n\n    Mend main.c:12\n\n main.c | 12 ++--',
])('%j holds no problem', (text) => {
  expect(problemsIn(text)).toEqual([]);
});

test('a frame in a dependency is never a problem of its own', () => {
  const inner = 'Error: no\n    at f (/project/node_modules/dep/index.js:1:2)\n';
  expect(problemsIn(inner)).toEqual([]);
  expect(problemsIn(`${inner}    at /project/app.js:3:1\n`)).toEqual(['e app.js:3:1 Error: no']);
});

test('a message that is repeated counts once, and another at the same place counts too', () => {
  expect(problemsIn('main.c:1:2: warning: a\nmain.c:1:2: error: b\nmain.c:1:2: error: b\n')).toEqual([
    'w main.c:1:2 warning: a',
    'e main.c:1:2 error: b',
  ]);
});

test('an error is kept after more warnings than there is room for', () => {
  const problems = problemsIn(
    `${numbered(45_000, (index) => `main.c:${index + 1}:1: warning: unused`)}main.c:5:2: error: the cause\n`,
  );
  expect([problems.length, problems.at(-1)]).toEqual([10_000, 'e main.c:5:2 error: the cause']);
});

test.each([
  ['nx', 'cart: index.ts(1,7): error TS2322\ntill: index.ts(2,7): error TS2322'],
  ['nx, grouped', '> nx run cart:build\nindex.ts(1,7): error TS2322\n> nx run till:build\nindex.ts(2,7): error TS2322'],
  ['docker compose', 'cart-1  | /app/index.ts(1,7): error TS2322\ntill-1  | /app/index.ts(2,7): error TS2322'],
  [
    'turbo under concurrently',
    '[0] cart:build: index.ts(1,7): error TS2322\n[0] till:build: index.ts(2,7): error TS2322',
  ],
])("paths behind the prefix of %s are found in each package's folder", (_, text) => {
  expect(problemsIn(text)).toEqual([
    'e packages/cart/index.ts:1:7 error TS2322',
    'e packages/till/index.ts:2:7 error TS2322',
  ]);
});

test('the lines of two packages may interleave', () => {
  const stackOf = (name, row) =>
    [`Error: ${name}`, `    at a (index.ts:${row}:1)`, `    at b (index.ts:9:1)`].map(
      (line) => `${name}:test: ${line}`,
    );
  const [cart, till] = [stackOf('cart', 1), stackOf('till', 2)];
  expect(problemsIn(cart.flatMap((line, index) => [line, till[index]]).join('\n'))).toEqual([
    'e packages/cart/index.ts:1:1 packages/cart/index.ts:9:1 Error: cart',
    'e packages/till/index.ts:2:1 packages/till/index.ts:9:1 Error: till',
  ]);
});

test('a growing output is read only from where the last scan ended, and from the top if it is redrawn', () => {
  const finder = new ProblemFinder(makeFolder({ 'main.c': '' }).path);
  const output = new Output(2 ** 24);
  const after = (text) => {
    output.write(Buffer.from(text));
    return complete(finder.scan(output));
  };
  const first = after('main.c:1: error: a\n');
  expect(after('06:12:30 GET /orders 200\n')).toBe(first);
  expect(after('main.c:2: error: b\n')[0]).toBe(first[0]);
  expect(after('\x1b[A\x1b[2Kmain.c:3: error: c\n').map(({ message }) => message)).toEqual(['error: a', 'error: c']);
});

test('a path is looked for where the output says, then upwards, and then by its end', () => {
  const around = (line) => `main.c:1: a\nninja: Entering directory \`lib'\n${line}\n`;
  expect(problemsIn(around('main.c:2: b'))).toEqual(['- main.c:1 a', '- lib/main.c:2 b']);
  expect(problemsIn('src/lib.rs:1: a', 'packages/cart')).toEqual(['- src/lib.rs:1 a']);
  expect(problemsIn('shop/Main.kt:1: a')).toEqual(['- src/shop/Main.kt:1 a']);
});

test("ESLint's file name holds across blocks", () => {
  const messages = numbered(3000, (index) => `  ${index + 1}:1  error  Something is wrong`);
  expect(problemsIn(`/project/src/app.js\n${messages}`)).toHaveLength(3000);
});

test('odd lines do not hide the problem that follows them', () => {
  const lines = ['a:1 ', ' ', 'at a (', '/a.b:', 'a line 1 ', '❯ a:1 ', '_ ', '*| '].map(
    (unit) => ` at a:1 ${unit.repeat(900)}`,
  );
  const odd = [...lines, ...lines.map((line) => line.slice(8))].join('\n');
  expect(problemsIn(`${odd}\nmain.c:1:2: error: b\n`)).toEqual(['e main.c:1:2 error: b']);
});

test('a message that is only a severity and codes goes on in the next line', () => {
  const lines = [
    'Main.hs:3:1: warning: [-W]',
    '    The import',
    'Main.hs:4:1: error:',
    'Main.hs:5:1: error: no',
    '  so',
  ];
  expect(problemsIn(lines.join('\n'))).toEqual([
    'w Main.hs:3:1 warning: [-W] Th',
    'e Main.hs:4:1 error:',
    'e Main.hs:5:1 error: no',
  ]);
});

test("a language's library is not the user's, wherever it is installed", () => {
  const resolver = new PathResolver(makeFolder().path);
  const paths = ['/tools/lib/zig/std/start.zig', '/tools/lib/nim/system.nim', '/tools/lib/cart/cart.zig'];
  expect(paths.map((path) => resolver.isOwn(path))).toEqual([false, false, true]);
});

test('a panic that its test expects is no problem', () => {
  expect(problemsIn("thread 'rejects' panicked at src/lib.rs:4:5:\nno\ntest rejects - should panic ... ok\n")).toEqual(
    [],
  );
});

test("a program's log lines are warnings beside the failure", () => {
  const log = 'app.js:1 starting\nERROR worker app.js:2 retrying\n';
  expect(problemsIn(`${log}Error: no\n    at /project/app.js:3:1\n\nNode.js v22.3.0\n`)).toEqual([
    'w app.js:1 starting',
    'w app.js:2 retrying',
    'e app.js:3:1 Error: no',
  ]);
});

test("pnpm's prefix counts in a later cycle, which lacks its announcement", () => {
  expect(problemsIn('packages/till dev: index.ts(1,14): error TS2322: no\n')).toEqual([
    'e packages/till/index.ts:1:14 error TS2322: no',
  ]);
});

test("Next's error for each request is one error", () => {
  const request = ' ⨯ ./app.js:3:1\nParsing ecmascript source code failed\n GET / 500 in 56ms\n';
  expect(problemsIn(request.repeat(3))).toEqual(['e app.js:3:1 Parsing ecmascri']);
});

test('a Playwright test that passes is no problem', () => {
  expect(problemsIn('  ✓  1 [chromium] › cart.test.js:3:1 › sums (15ms)\n')).toEqual([]);
});

test('an error that is logged with the time of each request is one error', () => {
  const request = (second) =>
    `11:43:2${second} [ERROR] nope is not defined\n  Stack trace:\n    at /project/app.js:2:11\n`;
  expect(problemsIn([1, 2, 3].map(request).join(''))).toEqual(['e app.js:2:11 [ERROR] nope is']);
});
