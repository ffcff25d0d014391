import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { ProblemFinder } from '../../../source/output/problems/problem-finder.js';
import { makeFolder } from '../../helpers/folder.js';
import { complete, numbered, outputOf } from '../../helpers/output.js';

const FILES = 'main.c util.h src/index.ts src/main.rs Main.hs Span.hs cmd/main.go src/app.js app.py crash.mjs'.split(
  ' ',
);

function problemsIn(text) {
  const folder = makeFolder(Object.fromEntries(FILES.map((name) => [name, ''])));
  const problems = complete(new ProblemFinder(folder.path).scan(outputOf(text.replaceAll('/project', folder.path))));
  return problems.map(
    ({ path, row, column, message }) =>
      `${relative(folder.path, path)}:${row}:${column ?? ''} ${message.slice(0, 24).trim()}`,
  );
}

// Each sample is a real run of the tool, with the folder that it ran in renamed to /project.
test.each([
  [
    'gcc',
    [
      'util.h:1:39 error: expected ‘;’ befo',
      'main.c:4:10 error: ‘missing’ undecla',
      'main.c:3:7 warning: unused variable',
    ],
  ],
  ['clang', ["util.h:1:39 error: expected ';' afte", 'main.c:4:10 error: use of undeclared']],
  ['tsc', ["src/index.ts:1:7 error TS2322: Type 'stri", 'src/index.ts:2:21 error TS2552: Cannot fin']],
  ['tsc-pretty', ["src/index.ts:1:7 error TS2322: Type 'stri", 'src/index.ts:2:21 error TS2552: Cannot fin']],
  ['rustc', ['src/main.rs:4:12 error[E0308]: mismatched']],
  ['ghc', ['Main.hs:2:22 error: Variable not in s']],
  ['ghc-spans', ['Span.hs:5:9 error:']],
  ['go', ['cmd/main.go:3:8 imported and not used: "', 'cmd/main.go:6:10 undefined: missing']],
  ['eslint', ["src/app.js:2:12 warning Expected '===' a", "src/app.js:2:18 error 'missing' is not d"]],
  ['python', ['app.py:4: in <module>', 'app.py:2: in divide']],
  ['node', ['crash.mjs:2:9 Error: broken', 'crash.mjs:4:1 Error: broken']],
  ['grep', ['main.c:4: return missing;', 'src/app.js:2: if (unused == 2) missing']],
])('%s', (tool, expected) => {
  expect(problemsIn(readFileSync(new URL(`../samples/${tool}.txt`, import.meta.url), 'utf8'))).toEqual(expected);
});

test('times, addresses and files that do not exist are no problems', () => {
  expect(problemsIn('12:30:45 listening on http://localhost:8080\ngone.c:1:2: error\nsrc:3\n')).toEqual([]);
});

test("ESLint's file name holds across blocks", () => {
  const messages = numbered(3000, (index) => `  ${index + 1}:1  error  Something is wrong`);
  expect(problemsIn(`/project/src/app.js\n${messages}`)).toHaveLength(3000);
});
