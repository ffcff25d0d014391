import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { completionScript } from '../../source/options/completions.js';
import { flags, listedName, SHELLS } from '../../source/options/flags.js';
import { findProgram } from '../../source/support/paths.js';
import { makeFolder } from '../helpers/folder.js';
import { CLI } from '../helpers/program.js';

test.each(SHELLS)('the %s script names every flag', (shell) => {
  const script = completionScript(shell);
  expect(
    flags.map(listedName).filter((name) => !script.includes(shell === 'fish' ? `-l ${name}` : `--${name}`)),
  ).toEqual([]);
});

test.runIf(findProgram('bash')).each([
  ['--foll', '--follow-tail'],
  ['-t s', 'src'],
  ['-ft s', 'src'],
  ['-ft src --foll', '--follow-tail'],
  ['--job t', 'tests types'],
  ['--stop-signal = H', 'HUP'],
])('bash completes "%s" to %s', (typed, expected) => {
  const call = `COMP_WORDS=(trackit ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _trackit 2> /dev/null; echo "\${COMPREPLY[@]}"`;
  expect(complete('bash', call)).toBe(`${expected}\n`);
});

test.runIf(findProgram('fish')).each([
  ['-ft src --foll', '--follow-tail'],
  ['--job te', 'tests'],
  ['-ft src ls --follow-t', ''],
  ['cat so', 'some-file'],
])('fish completes "%s" to "%s"', (typed, expected) => {
  expect(complete('fish', `complete -C 'trackit ${typed}'; true`).split(/\s/)[0]).toBe(expected);
});

function complete(shell, call) {
  const folder = makeFolder({
    'src/f': '',
    'some-file': '',
    'trackit.toml': 'command = "true"\n[jobs.tests]\n[jobs.types]\n[jobs.lint]',
  });
  folder.sh(`ln -s '${CLI}' ../trackit`);
  const env = {
    ...process.env,
    PATH: `${folder.parent}:${process.env.PATH}`,
    HOME: folder.parent,
    XDG_CONFIG_HOME: folder.parent,
  };
  return execFileSync(shell, ['-c', completionScript(shell) + call], { cwd: folder.path, encoding: 'utf8', env });
}
