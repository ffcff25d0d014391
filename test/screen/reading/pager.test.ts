import { stripVTControlCharacters as strip } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Output } from '../../../source/output/output.js';
import { Pager } from '../../../source/screen/reading/pager.js';
import { numbered, outputOf } from '../../helpers/output.js';

const DISPLAY = { goesToErrors: true, placement: 'auto', wrap: false };
const ROWS = { opens: { command: 'true' } };
const COMMITS = { opens: { commits: {} } };

function pagerOf(text, display = {}) {
  const pager = new Pager({ ...DISPLAY, ...display }, { now: vi.fn(), soon: vi.fn() });
  pager.size = { columns: 60, rows: 5 };
  pager.offer({ output: outputOf(text) }, true);
  return pager;
}

function rowsOf(pager) {
  pager.refresh();
  return pager.paint(true).map((row) => strip(row).trimEnd());
}

const selectedText = (pager) => pager.entry.output.text(pager.selectedLine);

/** The search for the rows may take several turns, and rests between its tries. */
async function takeOver(pager, entry) {
  await expect
    .poll(
      () => {
        pager.offer(entry, true);
        return pager.entry;
      },
      { interval: 1 },
    )
    .toBe(entry);
}

const KINDS = {
  'unique lines': (n) => `step ${n} is done`,
  'like blocks': (n) => [`name: item${Math.floor(n / 4)}`, '  state: up', '  size: 1', ''][n % 4],
  'a graph': (n) => (n % 5 === 4 ? '|\\' : `* ${(0xabc000 + n * 7919).toString(16)} Change ${n}`),
};

test('the rows that are being read stay through any runs, while these come and after', async () => {
  const run = fc.record({ above: fc.nat(30), below: fc.nat(30), pieces: fc.integer({ min: 1, max: 6 }) });
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.values(KINDS)),
    fc.integer({ min: 1, max: 50 }),
    fc.array(run, { minLength: 1, maxLength: 3 }),
    async (format, by, runs) => {
      const textOf = ({ above, below }) => numbered(above, (n) => format(1000 + n)) + numbered(70 + below, format);
      const pager = pagerOf(textOf({ above: 0, below: 0 }));
      pager.move({ type: 'scroll', by: by + 1 });
      const read = rowsOf(pager);
      for (const next of runs) {
        const entry = { output: new Output(2 ** 20) };
        const text = textOf(next);
        const size = Math.ceil(text.length / next.pieces);
        for (let at = 0; at < text.length; at += size) {
          entry.output.write(Buffer.from(text.slice(at, at + size)));
          pager.offer(entry, false);
          expect(rowsOf(pager)).toEqual(read);
        }
        entry.output.finish();
        await takeOver(pager, entry);
        expect(rowsOf(pager)).toEqual(read);
      }
    },
  );
  await fc.assert(property, { numRuns: 60 });
});

test('after an output that lacks the rows, the next that has them returns to them', async () => {
  const graph = (from) => numbered(100 - from, (n) => KINDS['a graph'](from + n));
  const pager = pagerOf(graph(0));
  pager.move({ type: 'scroll', by: 20 });
  const read = rowsOf(pager);
  await takeOver(pager, { output: outputOf(graph(60)) });
  await takeOver(pager, { output: outputOf(graph(0)) });
  expect(rowsOf(pager)).toEqual(read);
});

test('the selection stays on its commit through a rebase, which changes every hash', async () => {
  const graph = (salt) => numbered(50, (n) => `* ${(salt + n * 7919).toString(16)} Subject number${n}`);
  const pager = pagerOf(graph(0xabc000), COMMITS);
  pager.move({ type: 'reveal', position: { line: 20, column: 0 } });
  await takeOver(pager, { output: outputOf(`* fedcba New\n${graph(0xdef000)}`) });
  expect(selectedText(pager)).toMatch(/number20$/);
});

test.each([
  ['shows at once if the selected commit has a hash', (n) => (0xabc000 + n * 7919).toString(16), true],
  ['waits for its end if it has none', (n) => `author${n}`, false],
])('a graph whose label has moved on %s', (_, nameOf, isShown) => {
  const rowAt = (n, head) => `* ${nameOf(n)} ${n === head ? '(HEAD) ' : ''}Subject number${n}`;
  const graphFrom = (head) => numbered(100, (n) => rowAt(head - n, head));
  const pager = pagerOf(graphFrom(500), COMMITS);
  pager.move({ type: 'reveal', position: { line: 3, column: 0 } });
  const growing = { output: new Output(2 ** 20) };
  growing.output.write(Buffer.from(graphFrom(501)));
  // A search that is cut into slices would not be done when `offer` returns.
  vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => vi.restoreAllMocks());
  pager.offer(growing, false);
  expect(pager.entry === growing).toBe(isShown);
  expect(selectedText(pager)).toMatch(/number497$/);
});

test('the selection stays on its row while the other columns change and the rows are sorted anew', async () => {
  const pods = (names, state) =>
    `NAME   STATE    AGE\n${names.map((name, n) => `${name}    ${state}  ${n}m\n`).join('')}`;
  const pager = pagerOf(pods(['web', 'api', 'sql'], 'Pending'), { ...ROWS, findsTables: true });
  expect(selectedText(pager)).toMatch(/^web/);
  pager.move({ type: 'step', direction: 1 });
  await takeOver(pager, { output: outputOf(pods(['new', 'sql', 'web', 'api'], 'Running')) });
  expect(selectedText(pager)).toMatch(/^api/);
});

test('leaving a filter stays at the line that the reader was on', () => {
  const pager = pagerOf(numbered(200));
  pager.search.apply({ filter: { text: '7' } });
  pager.refresh();
  pager.move({ type: 'step', direction: 1 });
  pager.clearQueries();
  expect(rowsOf(pager).slice(0, 2)).toEqual(['line 17', 'line 18']);
});

test('a header stays, moves sideways with the rows, and is not judged anew for a run without rows', () => {
  const header = `NAME   SIZE${' '.repeat(60)}FAR`;
  const table = `${header}\n${numbered(30, (n) => `f${n}`.padEnd(7) + `${n}`.padEnd(64) + 'end')}`;
  const pager = pagerOf(table, { findsTables: true, wrap: true, wrapsTables: false });
  pager.move({ type: 'bottom' });
  pager.shift(40);
  expect(rowsOf(pager).map((row) => row.trim())).toEqual(['FAR', 'end', 'end', 'end', 'end']);
  pager.offer({ output: outputOf(`${header}\nno files\n`) }, true);
  expect(pager.header.isTable).toBe(true);
});

test('a line that has gone stays behind a minus, and cannot be selected', async () => {
  const pager = pagerOf('web  up\nsql  up\n', { ...ROWS, diff: true });
  pager.compareWith({ output: outputOf('web  up\napi  down\nsql  up\n') });
  await expect.poll(() => pager.comparison.hasChanges).toBe(true);
  expect(rowsOf(pager)).toEqual(['web  up', '-api down', 'sql  up']);
  pager.move({ type: 'step', direction: 1 });
  expect([selectedText(pager), pager.selectRow(1)]).toEqual(['sql  up', false]);
});
