import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Output } from '../../../source/output/output.js';
import { lineNumbers, numbered, outputOf, paint, textsOf } from '../../helpers/output.js';
import { feed, makeTerminal, styleOf } from '../../helpers/xterm.js';

const SIZE = { columns: 400, rows: 6 };
const NARROW = { columns: 10, rows: 4 };

const byte = fc.integer({ min: 0, max: 255 });
const small = fc.integer({ min: 0, max: 8 });
const text = fc.constantFrom('a', 'word', 'two words', 'é', 'e\u0301', '日本', '😀', '─', '\t', '\n', '\n', '\r\n');
const sgr = fc
  .array(
    fc.oneof(
      fc.constantFrom(0, 1, 2, 3, 4, 7, 9, 22, 23, 24, 27, 29, 31, 36, 39, 42, 49, 93, 104, '4:3', '4:0'),
      byte.chain((index) => fc.constantFrom(`38;5;${index}`, `48:5:${index}`)),
      fc.tuple(byte, byte, byte).chain((rgb) => fc.constantFrom(`48;2;${rgb.join(';')}`, `38:2::${rgb.join(':')}`)),
    ),
    { maxLength: 3 },
  )
  .map((codes) => `\x1b[${codes.join(';')}m`);
const cursor = fc.oneof(
  fc.constantFrom('\r', '\b', '\x1b[K', '\x1b[0K', '\x1b[1K', '\x1b[2K'),
  fc.tuple(small, fc.constantFrom(...'ABCDEFGdXLMPST@')).map(([count, final]) => `\x1b[${count}${final}`),
  fc.tuple(small, small).map(([row, column]) => `\x1b[${row};${column}H`),
);
const dropped = fc.constantFrom('\x07', '\x00', '\x1b(B', '\x1b[?25l', '\x1b]0;title\x07', '\x1bP$qm\x1b\\');

function cut(bytes, points) {
  const edges = [0, ...points.map((point) => point % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
}

/** Every visible character with its place and style. */
async function cellsOf(data) {
  const terminal = makeTerminal({ cols: SIZE.columns, rows: SIZE.rows, convertEol: true });
  await feed(terminal, data);
  const { active } = terminal.buffer;
  const cells = [];
  for (let y = 0; y < active.length; y++) {
    for (let x = 0; x < SIZE.columns; x++) {
      const cell = active.getLine(y).getCell(x);
      if (cell.getChars().trim() !== '') cells.push(`${y},${x} ${cell.getChars()} ${styleOf(cell)}`);
    }
  }
  terminal.dispose();
  return cells;
}

test('random text and codes, cut into random chunks, give the cells that xterm shows', async () => {
  const stream = fc.array(fc.oneof(text, text, sgr, cursor, dropped), { maxLength: 45, size: 'max' });
  await fc.assert(
    fc.asyncProperty(stream, fc.array(fc.nat()), async (parts, points) => {
      const bytes = Buffer.from(parts.join(''));
      const output = outputOf(cut(bytes, points), { size: SIZE });
      const painted = lineNumbers(output).map((line) => paint(output, line, 0, SIZE.columns));
      expect(await cellsOf(painted.join('\n'))).toEqual(await cellsOf(bytes));
    }),
  );
});

test('random bytes give nothing but text, SGR and OSC 8', () => {
  const fragments = [
    '\x1b',
    '\x1b[',
    '\x1b]',
    '\x1b]8;;',
    '\x1b\\',
    '\x07',
    '\x9b',
    '\x9d',
    ';',
    '99999999999',
    'm',
    'J',
    '@',
    '\n',
    '\r',
  ];
  const part = fc.oneof(fc.uint8Array({ maxLength: 6 }), fc.constantFrom(...fragments), sgr, cursor);
  fc.assert(
    fc.property(fc.array(part, { maxLength: 80, size: 'max' }), fc.array(fc.nat()), small, (parts, points, left) => {
      const output = outputOf(cut(Buffer.concat(parts.map((item) => Buffer.from(item))), points));
      for (const line of lineNumbers(output)) {
        const rest = paint(output, line, left).replace(/\x1b\[[\d:;]*m|\x1b]8;;[!-~]*\x1b\\/g, '');
        expect(rest).not.toMatch(/[\x00-\x1f\x7f-\x9f]/);
      }
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ['a progress bar', '10%\r50%\r100%\ndone', ['100%', 'done']],
  ['a shorter text over a longer', 'step 1/3\rstep 3', ['step 3/3']],
  ['a block that is redrawn', 'head\na\nb\n\x1b[2K\x1b[1A\x1b[2K\x1b[1A\x1b[2K\x1b[Gc\n', ['head', 'c']],
  ['erasing below', 'a\nb\nc\n\x1b[2A\x1b[Jd\n', ['a', 'd']],
  ['erasing above', 'a\nb\ncd\x1b[2D\x1b[1J', ['', '', ' d']],
  ['clearing the screen', `${numbered(50)}\x1b[H\x1b[2J\x1b[3Jfresh`, ['fresh']],
  ['going home and erasing', `${numbered(50)}\x1b[1;1H\x1b[0Jfresh`, ['fresh']],
  ['a full reset', 'old\n\x1bcfresh', ['fresh']],
  ['a saved cursor', 'a \x1b7...\nb\x1b8done', ['a done', 'b']],
  ['deleting and inserting', 'abcdef\r\x1b[2P\x1b[C\x1b[@', ['c def']],
  ['invalid bytes', Buffer.from([0x61, 0xff, 0x62, 0xe2, 0x82]), ['a\ufffdb\ufffd']],
  ['a string that is never closed', 'a\x1b]0;title\nb', ['a', 'b']],
  ['a huge clipboard write', ['a\x1b]52;c;', 'x'.repeat(9000), 'x'.repeat(9000), '\x1b', '\\b'], ['ab']],
  ['the alternate screen', 'kept\n\x1b[?1049h\x1b[2J\x1b[Hpassing\x1b[?1049lafter', ['kept', 'after']],
  ['the same, in pieces', ['kept\n', '\x1b[?1049h', 'passing', '\x1b[?1049l', 'after'], ['kept', 'after']],
  ['deleted lines and repeats', 'one\ngone\n\x1b[A\x1b[M=\x1b[3b', ['one', '====']],
  ['a cancelled code', 'a\x1b[3\x18Db', ['aDb']],
  ['line drawing', '\x1b(0lqk\x1b(Bq', ['┌─┐q']],
  ['only codes after the last newline', 'a\n\x1b[0m\x1b[K', ['a']],
])('%s', (_, input, lines) => {
  expect(textsOf(outputOf(input))).toEqual(lines);
});

test('a line that wraps is counted by its rows, and is still one line', () => {
  const long = 'abcdefghi日本語 and more';
  const output = outputOf(`kept\n${'x'.repeat(15)}\n\x1b[2A\x1b[J${long}\n${numbered(5)}`, { size: NARROW });
  expect(textsOf(output).slice(0, 3)).toEqual(['kept', long, 'line 0']);
});

test('rows that leave a scroll region at the top are kept', () => {
  const log = numbered(9, (number) => `${number}\x1b7\x1b[4;1Hbar\x1b8`);
  expect(textsOf(outputOf(`\x1b[1;3r${log}`, { size: NARROW })).join()).toBe('0,1,2,3,4,5,6,7,8,,bar');
});

test('no line is lost or doubled as the screen is handed back and forth, or resized', () => {
  const part = fc.oneof(
    fc.constantFrom(1, 3, 900),
    fc.record({ columns: fc.integer({ min: 2, max: 30 }), rows: fc.integer({ min: 1, max: 9 }) }),
  );
  fc.assert(
    fc.property(fc.array(part), (parts) => {
      const [output, lines] = [new Output(2 ** 28, NARROW), []];
      for (const count of parts) {
        if (typeof count === 'object') output.resize(count);
        const added = Array.from({ length: count.rows ? 0 : count }, () => `line-number-${lines.push(0)}`);
        output.write(Buffer.from(`-\r\x1b[K${added.map((line) => `${line}\n`).join('')}`));
      }
      expect(textsOf(output)).toEqual(lines.map((_, index) => `line-number-${index + 1}`));
    }),
    { numRuns: 60 },
  );
});

test('links and the shapes of underlines survive a redraw', () => {
  const styled = '\x1b[0;4:3;58:5:9ma\x1b[0m\x1b]8;;http://b/\x1b\\b\x1b]8;;\x1b\\';
  expect(paint(outputOf(`old\r\x1b[K${styled}`), 0)).toBe(styled);
});

test('the cursor cannot leave the last screenful', () => {
  const output = outputOf(`${numbered(10)}\x1b[99AX`, { size: { columns: 80, rows: 4 } });
  expect(textsOf(output).slice(6, 9)).toEqual(['line 6', 'Xine 7', 'line 8']);
});

test('editing reaches back over the edge of a block, wherever that falls', () => {
  for (let count = 645; count < 662; count++) {
    const lines = numbered(count, () => 'x'.repeat(99));
    const output = outputOf([lines, '\x1b[3A\x1b[2Knew', '\n\n\nend'], { size: SIZE });
    expect(
      textsOf(output)
        .slice(-5)
        .map((line) => line.slice(0, 3)),
    ).toEqual(['xxx', 'new', 'xxx', 'xxx', 'end']);
    expect(output.endLine).toBe(count + 1);
  }
});

test('a spinner that runs for long takes no more room', () => {
  const output = outputOf(Array.from({ length: 5000 }, (_, index) => `\r\x1b[K\x1b[3${index % 8}m${index}`));
  expect(output.store.size).toBeLessThan(100);
});

test('a code is read whole wherever it lies in a huge chunk, and an earlier chunk leaves no trace', () => {
  const code = '\x1b[31mred\x1b[m\r\n';
  const unfinished = `\x1b]0;${'t'.repeat(4092)}`;
  const filler = Array(63).fill('x'.repeat(1023));
  for (let shift = 0; shift <= 2 * code.length; shift++) {
    const start = 'y'.repeat(1024 - shift);
    const lines = [...filler, start + code + filler.join('\n')];
    const output = outputOf([unfinished, `\x07\n${lines.join('\n')}\n`, 'a\x1b[3', '2mb\n']);
    expect(textsOf(output)).toEqual(['', ...filler, `${start}red`, ...filler, 'ab']);
  }
});
