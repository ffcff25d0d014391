import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { editorCommand } from '../../../source/screen/terminal/editor-command.js';
import { makeFolder } from '../../helpers/folder.js';

const path = "/src/-a b;$(oops)'.c";

test.each([
  ['vim', ['+call cursor(3,7)', path]],
  ['nvim -R', ['-R', '+call cursor(3,7)', path]],
  ['vi', ['+3', path]],
  ['emacsclient -t', ['-t', '+3:7', path]],
  ['nano', ['+3,7', path]],
  ['hx', [`${path}:3:7`]],
  ['code --wait', ['--wait', '--goto', `${path}:3:7`]],
  ['env X=1 subl', [`${path}:3:7`]],
  ['X=1 hx', [`${path}:3:7`]],
  ['pycharm.sh --wait', ['--wait', '--line', '3', path]],
  ['busybox vi', ['vi', '-c', '3', path]],
  ['zed', [`${path}:3:7`]],
])('%s gets the place in its own way, and the path as one argument', (editor, expected) => {
  const folder = makeFolder();
  folder.write(editor.replace(/.*X=1 /, '').split(' ')[0], '#!/bin/sh\nprintf "%s\\n" "$@"', 0o755);
  const [program, ...args] = editorCommand({ path, row: 3, column: 7 }, { VISUAL: editor, EDITOR: 'unused' });
  const printed = execFileSync(program, args, { env: { PATH: `${folder.path}:/usr/bin:/bin` }, encoding: 'utf8' });
  expect(printed.split('\n').slice(0, -1)).toEqual(expected);
});
