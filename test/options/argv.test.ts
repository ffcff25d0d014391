import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCommandLine } from '../../source/options/argv.js';

test.each([
  [['-tsrc', '-t.', '-t=lib', '--watch-tree=a', '--watch-tree', 'b'], { 'watch-tree': ['src', '.', 'lib', 'a', 'b'] }],
  [['-ifc', 'ls -l'], { incremental: true, 'follow-tail': true, command: 'ls -l' }],
  [['--command="a" "b"'], { command: '"a" "b"' }],
  [['-c', '007'], { command: '007' }],
  [['-s50', '-s', '0'], { stabilization: 0 }],
  [['-n', '0,5'], { interval: 0.5 }],
  [['--no-stderr', '--pty', '--no-pty'], { stderr: false, pty: false }],
  [['--pty=false', '--wrap=true', '-i', '-i', '-g', '-g'], { pty: false, wrap: true, incremental: true, debug: true }],
  [['--stop-signal', 'int'], { 'stop-signal': 'SIGINT' }],
])('%j', (argv, values) => {
  expect(parseCommandLine(argv)).toEqual({ values, words: [], hints: [], wantsShortHelp: false });
});

test.each([
  [['-i', 'true'], ['true']],
  [
    ['ls', '-t', '--help'],
    ['ls', '-t', '--help'],
  ],
  [
    ['--', '-odd', '--'],
    ['-odd', '--'],
  ],
])('in %j, everything from the first word on is the command', (argv, words) => {
  expect(parseCommandLine(argv).words).toEqual(words);
});

test.each([
  [['--folow-tail'], /unknown flag --folow-tail.*--follow-tail/],
  [['-s', 'soon'], /--stabilization.*"soon"/],
  [['-s', '-5'], /--stabilization.*"-5"/],
  [['--timeout', '99999999999'], /--timeout/],
  [['--stop-signal', 'LOUD'], /"LOUD"/],
  [['-t'], /-t needs a value/],
  [['--pty=maybe'], /--pty: expected true or false, got "maybe"/],
  [['-c', ''], /--command: the value is empty/],
  [['-s', 'x', '-s', '0'], /--stabilization.*"x"/],
])('%j is refused', (argv, message) => {
  expect(() => parseCommandLine(argv)).toThrow(message);
});

test('any text reaches its flag as it was typed', () => {
  const pieces = [
    '-',
    '--',
    '"',
    "'",
    '=',
    ' ',
    '\n',
    '\\',
    '.',
    ',',
    '0',
    '1e3',
    '0x1',
    'true',
    'no-',
    'a',
    '__proto__',
  ];
  const texts = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(
      texts.filter((text) => text.trim() !== ''),
      (text) => {
        const argv = ['-i', '-x', text, `--exclude=${text}`, `-x=${text}`, '-f', `--command=${text}`];
        const values = { incremental: true, 'follow-tail': true, exclude: [text, text, text], command: text };
        expect(parseCommandLine(argv).values).toEqual(values);
      },
    ),
  );
});
