import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCodemonitor } from '../../../source/options/config/codemonitor.js';
import { translatePosixRegExp } from '../../../source/options/config/posix-regexp.js';
import { readConfig } from '../../../source/options/config/read-config.js';
import { UsageError } from '../../../source/support/errors.js';
import { makeFolder } from '../../helpers/folder.js';

test('any words come back as they were written, whatever the spacing and comments', () => {
  const bare = fc.stringMatching(/^[a-z\\$é-][a-z\\$é'"#-]{0,5}$/).map((word) => [word, word]);
  const quoted = fc.stringMatching(/^[a-z "#\\]{0,6}$/).map((word) => [`'${word}'`, word]);
  const gap = fc.constantFrom(' ', '\t', '  \t');
  const line = fc.tuple(bare, fc.array(fc.oneof(bare, quoted)), gap, fc.constantFrom('', ' ', ' # note', '\n', '\n#x'));
  fc.assert(
    fc.property(fc.array(line, { minLength: 1 }), (lines) => {
      const text = lines.map(
        ([program, rest, space, end], id) =>
          [`j${id}`, '.', program[0], ...rest.map(([typed]) => typed)].join(space) + end,
      );
      const { jobs } = parseCodemonitor(['.', ...text].join('\n'), '/');
      expect(jobs.map(({ command }) => command)).toEqual(
        lines.map(([program, rest]) => [program, ...rest].map(([, word]) => word)),
      );
    }),
  );
});

test('any line gives jobs with usable patterns, or a mistake that names the line', () => {
  const noise = fc.string({ unit: fc.constantFrom(...'ab  "\'#\\[]():^$*+?{}1,|-.=') });
  fc.assert(
    fc.property(noise, (text) => {
      try {
        for (const { pattern } of parseCodemonitor(`.\nid ${text} true`, '/').jobs) new RegExp(pattern, 'u');
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
        expect(error.message).toMatch(/^line 2: /);
      }
    }),
    { numRuns: 3000 },
  );
});

test.each([
  ['^[[:alpha:]]+\\.js$', 'app.js', 'a1.js'],
  ['[]a]', ']', 'b'],
  ['^[\\]$', '\\', ']'],
  ['a\\-b', 'a-b', 'ab'],
  ['^(a|b){2}$', 'ab', 'abb'],
])('the POSIX expression %s matches %s and not %s', (expression, matching, other) => {
  const pattern = new RegExp(translatePosixRegExp(expression), 'u');
  expect([pattern.test(matching), pattern.test(other)]).toEqual([true, false]);
});

test.each([
  ['Procfile', 'web: node server.js\nworker: node worker.js\n', 'a Procfile'],
  ['mprocs.yaml', 'procs:\n  web:\n    shell: vite\n', "mprocs's config"],
  ['package.json', '{\n  "scripts": {}\n}\n', 'a package.json'],
  ['jobs', 'web: node server.js\n', 'a Procfile'],
])('%s is named for what it is', (name, text, kind) => {
  const folder = makeFolder({ [name]: text });
  expect(() => readConfig(name, folder.path)).toThrow(new RegExp(`this is ${kind}.*--run`));
});

test('the advice for a Procfile marks its commands as servers', () => {
  const folder = makeFolder({ Procfile: 'web: node server.js\n' });
  expect(() => readConfig('Procfile', folder.path)).toThrow('trackit --server --run');
});
