import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { completionScript } from '../../source/options/completions.js';
import { flags, listedName, SHELLS } from '../../source/options/flags.js';
import { findProgram } from '../../source/support/paths.js';
import { makeFolder } from '../helpers/folder.js';

test.each(SHELLS)('the %s script names every flag', (shell) => {
  const script = completionScript(shell);
  expect(
    flags.map(listedName).filter((name) => !script.includes(shell === 'fish' ? `-l ${name}` : `--${name}`)),
  ).toEqual([]);
});

test.runIf(findProgram('bash')).each([
  ['--foll', '--follow-tail'],
  ['-t s', 'src'],
  ['--stop-signal = H', 'HUP'],
])('bash completes "%s" to %s', (typed, expected) => {
  const call = `COMP_WORDS=(trackit ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _trackit 2> /dev/null; echo "\${COMPREPLY[@]}"`;
  const { path } = makeFolder({ 'src/f': '', 'some-file': '' });
  expect(execFileSync('bash', ['-c', completionScript('bash') + call], { cwd: path, encoding: 'utf8' })).toBe(
    `${expected}\n`,
  );
});
