import unicode11 from '@xterm/addon-unicode11';
import headless from '@xterm/headless';

export function makeTerminal(options) {
  const terminal = new headless.Terminal({
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { pushTitle: true, popTitle: true },
    ...options,
  });
  terminal.loadAddon(new unicode11.Unicode11Addon());
  terminal.unicode.activeVersion = '11';
  return terminal;
}

export function feed(terminal, data) {
  return new Promise((resolve) => terminal.write(data, resolve));
}

const FLAGS = ['Bold', 'Dim', 'Italic', 'Underline', 'Inverse', 'Strikethrough'];

/** As in "Bold fg1"; empty for no style. */
export function styleOf(cell) {
  return [
    ...FLAGS.filter((flag) => cell[`is${flag}`]()),
    ...(cell.isFgDefault() ? [] : [`fg${cell.isFgRGB() ? '#' : ''}${cell.getFgColor()}`]),
    ...(cell.isBgDefault() ? [] : [`bg${cell.isBgRGB() ? '#' : ''}${cell.getBgColor()}`]),
  ].join(' ');
}

/** What a terminal shows of these lines: their text, and each cell's character and style. */
export async function screenOf(text, columns) {
  const lines = text.split('\n');
  const terminal = makeTerminal({ cols: columns + 1, rows: lines.length });
  await feed(terminal, lines.join('\r\n'));
  const shown = lines.map((_, row) => terminal.buffer.active.getLine(row));
  const cellsOf = (line) =>
    Array.from({ length: columns }, (_, x) => `${line.getCell(x).getChars() || ' '} ${styleOf(line.getCell(x))}`);
  return { rows: shown.map((line) => line.translateToString().trimEnd()), cells: shown.map(cellsOf) };
}
