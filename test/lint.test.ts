import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import noCircles from '../scripts/no-circles.js';
import { makeFolder } from './helpers/folder.js';

test('the lint refuses a circle of imports, and names its files', () => {
  const folder = makeFolder({
    'a.ts': '',
    'b.ts': "import type { C } from './c.js';",
    'c.ts': "import './a.js';",
    'd.ts': '',
  });
  const config = { files: ['*.ts'], plugins: { own: { rules: { noCircles } } }, rules: { 'own/noCircles': 'error' } };
  const found = new Linter({ cwd: folder.path }).verify(
    "import './b.js'; import './d.js';",
    config,
    folder.resolve('a.ts'),
  );
  expect(found.map(({ message }) => message)).toEqual(['Imports run in a circle: a.ts → b.ts → c.ts → a.ts']);
});
