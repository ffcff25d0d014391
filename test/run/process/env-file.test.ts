import dotenv from 'dotenv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEnvFiles } from '../../../source/run/process/env-file.js';
import { makeFolder } from '../../helpers/folder.js';

function read(texts, environment = {}) {
  const folder = makeFolder(Object.fromEntries(texts.map((text, index) => [`env${index}`, text])));
  const warnings = [];
  const paths = texts.map((_, index) => folder.resolve(`env${index}`));
  return { values: readEnvFiles(paths, environment, (text) => warnings.push(text)), warnings };
}

test.each([
  ['db://${NAME}/x', 'db://shop/x'],
  ['"${HOST}:${NAME}"', 'here:shop'],
  ['${GONE:-5432}', '5432'],
  ['${GONE:-${NAME}}', 'shop'],
  ["'${NAME}'", '${NAME}'],
  ['pa$NAME', 'pa$NAME'],
  ['${GONE}', '${GONE}'],
  ['$(touch ran)', '$(touch ran)'],
])('%s is read as %s', (written, value) => {
  expect(read(['NAME=shop\nHOST=file', `A=${written}`], { HOST: 'here' }).values.A).toBe(value);
});

test('a bad line and a missing file are named, and the rest is read', () => {
  expect(read(['A=1\nnonsense here\nB=2'])).toEqual({
    values: { A: '1', B: '2' },
    warnings: [expect.stringContaining('env0:2')],
  });
  const warnings = [];
  expect(readEnvFiles(['/nonexistent/.env'], {}, (text) => warnings.push(text))).toEqual({});
  expect(warnings).toEqual(['/nonexistent/.env is missing']);
});

test('without references, a file means what it means to dotenv', () => {
  const value = fc.constantFrom(
    'a',
    'a b',
    '',
    '"a # b"',
    "'a\\nb'",
    '"a\\nb"',
    '"two\nlines"',
    '`a`',
    'a # note',
    '"a" # note',
    'a=b',
    "it's",
  );
  const line = fc.tuple(
    fc.constantFrom('', 'export ', '  '),
    fc.constantFrom('A', 'b.c', 'D_1'),
    fc.constantFrom('=', ' = '),
    value,
  );
  for (const lines of fc.sample(fc.array(line, { maxLength: 4 }), 100)) {
    const text = lines.map((parts) => parts.join('')).join('\n');
    expect(read([text]).values, text).toEqual(dotenv.parse(text));
  }
});

test('variables that multiply are skipped past the size that a program can be given', () => {
  const lines = Array.from({ length: 20 }, (_, index) => `V${index + 1}=${`\${V${index}}`.repeat(4000)}`);
  const { values, warnings } = read([['V0=0123456789', ...lines.slice(0, 8), 'LAST=kept'].join('\n')]);
  expect([values.V1.length, values.V2, values.LAST]).toEqual([40_000, undefined, 'kept']);
  expect(warnings[0]).toContain('env0: V2 is skipped, since it is longer than 128 KiB');
});
