// Runs the built program on a small project, and draws its screen as docs/screen.svg.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pty from '@lydell/node-pty';
import headless from '@xterm/headless';

const root = join(import.meta.dirname, '..');
const [COLUMNS, ROWS, CELL_WIDTH, CELL_HEIGHT, MARGIN] = [100, 11, 8.4, 19, 12];
const [BACKGROUND, FOREGROUND] = ['#1b1e24', '#d5d9e0'];
const HUES = ['#ee7278', '#8fc878', '#e3bf72', '#69abee', '#c68ae0', '#5cbcc6'];
const PALETTE = [BACKGROUND, ...HUES, FOREGROUND, '#858b98', ...HUES, FOREGROUND];

const CART = `export interface Item { name: string; price: number }

export function total(items: Item[]): number {
  return items.reduce((sum, item) => sum + item.price, 0);
}
`;
const FILES = {
  'trackit.toml': `[jobs.build]
command = "tsc --strict --outDir dist src/cart.ts"
[jobs.server]
command = "node server.js"
after = "build"
ready = "listening"
[jobs.e2e]
command = "node --test"
after = "server"
`,
  '.gitignore': 'dist\n',
  'server.js': `require('./dist/cart.js'); require('http').createServer().listen(0, '127.0.0.1', () => console.log('listening'));`,
  'test/total.js': `require('node:test')('adds up', () => require('node:assert').equal(1 + 2, 3));`,
  'src/cart.ts': CART,
};

const project = mkdtempSync(join(tmpdir(), 'shop-'));
for (const [name, text] of Object.entries(FILES)) {
  mkdirSync(dirname(join(project, name)), { recursive: true });
  writeFileSync(join(project, name), text);
}
const terminal = new headless.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const env = { HOME: project, PATH: join(root, 'node_modules/.bin') + delimiter + process.env.PATH };
const child = pty.spawn(process.execPath, [join(root, 'dist/cli.js')], {
  name: 'xterm-256color',
  cols: COLUMNS,
  rows: ROWS,
  cwd: project,
  env,
});
child.onData((data) => terminal.write(data));
try {
  await until(/success.*up.*success/);
  writeFileSync(join(project, 'src/cart.ts'), CART.replace('item.price', 'item.cost'));
  await until(/failed.*old code.*skipped[^]*1 error/);
  writeFileSync(join(root, 'docs/screen.svg'), draw());
} finally {
  child.kill('SIGTERM');
  rmSync(project, { recursive: true });
}

function lines() {
  return Array.from({ length: ROWS }, (_, row) => terminal.buffer.active.getLine(row));
}

async function until(pattern) {
  const text = () =>
    lines()
      .map((line) => line.translateToString())
      .join('\n');
  for (let waited = 0; !pattern.test(text()); waited += 50) {
    if (waited > 60_000) throw new Error(`never saw ${pattern} in:\n${text()}`);
    await sleep(50);
  }
}

function draw() {
  const [width, height] = [Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN];
  const shapes = lines().flatMap((line, row) => runsOf(line).map((run) => drawRun(run, row)));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">
<rect width="100%" height="100%" rx="6" fill="${BACKGROUND}"/>
${shapes.filter(Boolean).join('\n')}
</svg>
`;
}

/** Stretches of cells that look alike. */
function runsOf(line) {
  const runs = [];
  for (let column = 0; column < COLUMNS; column++) {
    const cell = line.getCell(column);
    const colours = [
      cell.isFgPalette() ? PALETTE[cell.getFgColor() % 16] : FOREGROUND,
      cell.isBgPalette() ? PALETTE[cell.getBgColor() % 16] : BACKGROUND,
    ];
    const [ink, paper] = cell.isInverse() ? colours.toReversed() : colours;
    const run = { column, text: '', ink, paper, isBold: Boolean(cell.isBold()) };
    if (['ink', 'paper', 'isBold'].some((key) => runs.at(-1)?.[key] !== run[key])) runs.push(run);
    runs.at(-1).text += cell.getChars() || ' ';
  }
  return runs;
}

function drawRun({ column, text, ink, paper, isBold }, row) {
  const xOf = (offset) => (MARGIN + (column + offset) * CELL_WIDTH).toFixed(1);
  const y = MARGIN + row * CELL_HEIGHT;
  const box = `<rect x="${xOf(0)}" y="${y}" width="${(text.length * CELL_WIDTH + 0.5).toFixed(1)}" height="${CELL_HEIGHT}" fill="${paper}"/>`;
  const words = [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => {
    const escaped = word.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    return `<text x="${xOf(index)}" y="${y + 14}" fill="${ink}"${isBold ? ' font-weight="bold"' : ''}>${escaped}</text>`;
  });
  return (paper === BACKGROUND ? '' : box) + words.join('');
}
