import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { numbered } from '../helpers/output.js';
import { GATE } from '../helpers/program.js';
import { KEYS, startScreen } from '../helpers/screen.js';

/** Reads from line 46 on, and starts a second run that stops after its first lines. */
async function readDuringRun() {
  const folder = makeFolder({ f: numbered(200), '../go': '' });
  const screen = startScreen(folder, [`head -n 5 f; ${GATE} tail -n +6 f`]);
  await screen.expectStatus(/^ success.*\/200/);
  screen.type('gff');
  await screen.expectTop('line 46');
  folder.sh('rm ../go');
  folder.writeAtomically('f', `new\n${numbered(200)}`);
  await screen.expectStatus(/^ running.* older output/);
  expect(screen.top()).toBe('line 46');
  return { folder, screen };
}

test('the rows that are being read stay during a run and after it', async () => {
  const { folder, screen } = await readDuringRun();
  folder.write('../go', '');
  await screen.expectStatus(/^ success.* 48-70\/201/);
  expect(screen.top()).toBe('line 46');
});

test.each([
  ['Escape', KEYS.escape],
  ['G', 'G'],
])('%s brings the new output', async (_, key) => {
  const { screen } = await readDuringRun();
  screen.type(key);
  await screen.expectTop('new', 'line 0');
  expect(screen.status()).not.toContain('older');
});

test("the menu's choice outlasts a resize and a repaint, and in a repository it offers the graph", async () => {
  const folder = makeFolder({ Makefile: 'all:\n' });
  folder.sh('git init -q; git commit -q --allow-empty -m first');
  const screen = startScreen(folder, []);
  await screen.expectRow('> trackit make');
  screen.type('j');
  await screen.expectText('> trackit git log --graph');
  screen.resize(40, 10);
  await screen.expectText(/now and after ….*> trackit git log --graph/s);
  screen.type('\r');
  await screen.expectText(/\* \w+ .*first/);
});
