import { expect, test } from 'vitest';
import { numbered } from '../helpers/output.js';
import { startWithEditor } from '../helpers/scenes.js';
import { KEYS } from '../helpers/screen.js';

const problem = (row, level = 'error') =>
  `cc -c a.c ${'-DPADDING '.repeat(20)}\na.c:${row}:1: \x1b[31m${level}:\x1b[m number${row}\n    ${row} | code${row}\n      | ^\n`;

test('the list stays open while error after error is mended, and never hides a failure', async () => {
  const { folder, screen, expectOpened } = startWithEditor({ out: problem(1, 'warning') + problem(2) + problem(3) });
  await screen.expectStatus('2 errors, 1 warning');
  screen.type('L');
  await screen.expectTop(
    '> 1 error  a.c:2:1',
    'a.c:2:1: error: number2',
    '    2 | code2',
    '      | ^',
    '',
    '  2 error  a.c:3:1',
  );
  expect([screen.style(1, 9), screen.text().includes('PADDING')]).toEqual(['fg1', false]);
  screen.type('\r');
  await expectOpened('+2 a.c');
  folder.writeAtomically('out', problem(1, 'warning') + problem(3));
  await screen.expectTop('> 1 error  a.c:3:1');
  folder.writeAtomically('out', `${problem(1, 'warning')}ld: the disk is full\n`);
  await screen.expectText(/^> 1 error {2}failed: exit 1.*the disk is full.*2 warning/s);
  folder.writeAtomically('out', 'no place at all\n');
  await screen.expectTop('no place at all');
  folder.writeAtomically('out', problem(4));
  await screen.expectTop('> 1 error  a.c:4:1');
});

test('in a list of thousands, keys fold, search and lead back to the output', async () => {
  const { screen } = startWithEditor({ out: numbered(5000, (n) => problem(n + 1).trimEnd()) });
  await screen.expectStatus('5000 errors');
  screen.type('LG');
  await screen.expectRow('> 5000 error  a.c:5000:1');
  screen.type('gz');
  await screen.expectTop('> 1 error  a.c:1:1  number1', '  2 error  a.c:2:1  number2');
  screen.type('/PADDING');
  await screen.expectStatus('no match');
  screen.type(`${KEYS.ctrl('U')}code4321\r`);
  await screen.expectText('> 4321 error');
  screen.type(KEYS.escape);
  await screen.expectText(/PADDING.*number4321/s);
  await screen.expectStatus('#4321 of');
});

test('a long block is cut, and says by how much', async () => {
  const { screen } = startWithEditor({ out: `a.c:1:1: error: long\n${numbered(100, (n) => `    note ${n}`)}` });
  await screen.expectStatus('1 error');
  screen.type('L');
  await screen.expectText(/note 19\n… 80 more lines\n/);
});
