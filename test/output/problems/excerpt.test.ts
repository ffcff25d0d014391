import { expect, test } from 'vitest';
import { columnOf } from '../../../source/output/problems/columns.js';
import { linesOfProblem } from '../../../source/output/problems/excerpt.js';
import { ProblemFinder } from '../../../source/output/problems/problem-finder.js';
import { severityIn } from '../../../source/output/problems/problem.js';
import { makeFolder } from '../../helpers/folder.js';
import { complete, outputOf } from '../../helpers/output.js';

const FILES = ['a.c', 'main.c', 'lib/main.c', 'a.ts', 'a.rs', 'a.py', 'test_a.py', 'a_test.go', 'A.hs', 'Makefile'];

function scan(text, files = {}) {
  const folder = makeFolder({ ...Object.fromEntries(FILES.map((name) => [name, ''])), ...files });
  const output = outputOf(text.replaceAll('/project', folder.path));
  return { folder, output, problems: complete(new ProblemFinder(folder.path).scan(output)) };
}

// In front of each line stands the number of the block that it belongs to, or a dot.
test.each([
  [
    'gcc',
    `.cc -Wall -c a.c
1a.c: In function 'f':
1a.c:2:3: error: too few arguments to function 'g'
1    2 |   g();
1      |   ^
1a.c:1:6: note: declared here
1    1 | void g(int);
1      |      ^
2a.c:3:7: warning: unused variable 'u' [-Wunused-variable]
2    3 |   int u;
2      |       ^
.  CC      main.o
.make: *** [Makefile:2: a.o] Error 1`,
  ],
  [
    'clang',
    `1a.c:1:9: error: use of undeclared identifier 'x'
1int a = x;
1        ^
.1 error generated.`,
  ],
  [
    'tsc',
    `1a.ts:1:7 - error TS2322: Type 'string' is not assignable to type 'number'.
1
11 const a: number = '';
1        ~
.
.
.Found 1 error in a.ts:1`,
  ],
  [
    'rustc',
    `.   Compiling shop v0.1.0
1error[E0308]: mismatched types
1 --> a.rs:2:18
1  |
12 |     let a: u8 = "";
1  |                 ^^ expected u8
1  |
1  = help: try a number
.
.error: could not compile shop`,
  ],
  [
    'a Python traceback',
    `.starting
1Traceback (most recent call last):
1  File "/project/a.py", line 3, in <module>
1    f()
1  File "/project/a.py", line 2, in f
1    return 1 / 0
1ZeroDivisionError: division by zero`,
  ],
  [
    'a chain of Python exceptions',
    `1Traceback (most recent call last):
1  File "/project/a.py", line 2, in f
1    return x[3]
1IndexError: list index out of range
1
1The above exception was the direct cause of the following exception:
1
1Traceback (most recent call last):
1  File "/project/a.py", line 9, in <module>
1    raise ValueError('bad') from error
1ValueError: bad
.make: *** [all] Error 1`,
  ],
  [
    'pytest',
    `.=================== FAILURES ===================
1____________________ test_a ____________________
1
1    def test_a():
1>       assert 1 == 2
1E       assert 1 == 2
1
1test_a.py:2: AssertionError
.=========== short test summary info ============`,
  ],
])('the blocks of %s', (_, marked) => {
  const lines = marked.split('\n');
  const { output, problems } = scan(lines.map((line) => `${line.slice(1)}\n`).join(''));
  const blocks = problems.map((problem) => linesOfProblem(problem, (line) => output.text(line), problems));
  const markOf = (line) => blocks.findIndex((block) => block.includes(line)) + 1 || '.';
  expect(lines.map((text, line) => `${markOf(line)}${text.slice(1)}`)).toEqual(lines);
});

test.each([
  [
    'gcc and make in German',
    `make[1]: Verzeichnis „/project/lib“ wird betreten
In Datei, eingebunden von main.c:1:
main.c:2:7: Warnung: Variable »u« wird nicht verwendet [-Wunused-variable]
main.c:6:10: Fehler: »m« nicht deklariert
main.c:6:10: Anmerkung: nur einmal gemeldet
make[1]: Verzeichnis „/project/lib“ wird verlassen
main.c:9:1: schwerwiegender Fehler: x.h fehlt
make: *** [Makefile:2: all] Fehler 2`,
    ['warning lib/main.c:2', 'error lib/main.c:6', 'error main.c:9'],
  ],
  [
    'gcc and make in French',
    `make[1]\u00a0: on entre dans le répertoire «\u00a0/project/lib\u00a0»
main.c:2:7: attention: variable inutilisée «\u00a0u\u00a0»
main.c:6:10: erreur: «\u00a0m\u00a0» non déclaré
main.c:6:10: note: rapporté une seule fois
make[1]\u00a0: on quitte le répertoire «\u00a0/project/lib\u00a0»
make: *** [Makefile:2 : all] Erreur 2`,
    ['warning lib/main.c:2', 'error lib/main.c:6'],
  ],
  [
    'gcc in Chinese',
    'a.c:2:7: 警告：未使用\na.c:6:1: 错误：未声明\na.c:6:1: 附注：一次',
    ['warning a.c:2', 'error a.c:6'],
  ],
  [
    'an explanation of GHC',
    `A.hs:6:6: error:
    • Couldn't match expected type ‘b’ with actual type ‘a’
        at A.hs:3:1-17
        xs :: [a] (bound at A.hs:4:7)
A.hs:9:1: error: parse error`,
    ['error A.hs:6 A.hs:3 A.hs:4', 'error A.hs:9'],
  ],
  [
    'two failures of one Go test',
    '--- FAIL: TestA (0.00s)\n    a_test.go:8: flag is false\n    a_test.go:11: got 2, want 3',
    ['error a_test.go:8', 'error a_test.go:11'],
  ],
  [
    'a Go test that tells what it does',
    '--- FAIL: TestA (0.00s)\n    a_test.go:6: starting\n    a_test.go:8: got 2',
    ['warning a_test.go:6', 'error a_test.go:8'],
  ],
])('the problems of %s', (_, text, expected) => {
  const { folder, problems } = scan(`${text}\n`);
  const placeOf = ({ path, row }) => `${path.replace(`${folder.path}/`, '')}:${row}`;
  expect(problems.map((problem) => [severityIn(problem, true), ...problem.places.map(placeOf)].join(' '))).toEqual(
    expected,
  );
});

test.each([
  ['gcc', 29],
  ['clang', 15],
])('behind two tabs, the column of %s is byte 15', (_, column) => {
  const excerpt = `    2 | ${' '.repeat(16)}int total = missing;\n      | ${' '.repeat(28)}^~~~~~~\n`;
  const { problems } = scan(`a.c:2:${column}: error: undeclared\n${excerpt}`, {
    'a.c': '{\n\t\tint total = missing;\n',
  });
  expect(columnOf(problems[0].places[0]).bytes).toBe(15);
});
