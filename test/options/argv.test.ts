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
])('%j is refused', (argv, message) => {
  expect(() => parseCommandLine(argv)).toThrow(message);
});
