// Draws what a terminal shows as SVG.

const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [8.4, 19, 12];
const [BACKGROUND, FOREGROUND] = ['#1b1e24', '#d5d9e0'];
const HUES = ['#ee7278', '#8fc878', '#e3bf72', '#69abee', '#c68ae0', '#5cbcc6'];
const DIM = '#858b98';
const PALETTE = [BACKGROUND, ...HUES, FOREGROUND, DIM, ...HUES, FOREGROUND];
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];

export function linesOf({ rows, buffer }) {
  return Array.from({ length: rows }, (_, row) => buffer.active.getLine(row));
}

export function toSvg(terminal) {
  const [width, height] = [
    Math.ceil(terminal.cols * CELL_WIDTH) + 2 * MARGIN,
    terminal.rows * CELL_HEIGHT + 2 * MARGIN,
  ];
  const shapes = linesOf(terminal).flatMap((line, row) => runsOf(line).map((run) => drawRun(run, row)));
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">
<rect width="100%" height="100%" rx="6" fill="${BACKGROUND}"/>
${shapes.filter(Boolean).join('\n')}
</svg>
`;
}

/** After a theme's own 16 colours come a cube of 216, and 24 greys. */
function colourOf(index) {
  if (index < 16) return PALETTE[index];
  const levelAt = (step) => (index < 232 ? CUBE_LEVELS[Math.floor((index - 16) / step) % 6] : 8 + 10 * (index - 232));
  return `rgb(${[36, 6, 1].map(levelAt).join(',')})`;
}

/** Stretches of cells that look alike. */
function runsOf(line) {
  const runs = [];
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const colours = [
      cell.isFgPalette() ? colourOf(cell.getFgColor()) : FOREGROUND,
      cell.isBgPalette() ? colourOf(cell.getBgColor()) : BACKGROUND,
    ];
    const [ink, paper] = cell.isInverse() ? colours.toReversed() : colours;
    const run = { column, text: '', ink: cell.isDim() ? DIM : ink, paper, isBold: Boolean(cell.isBold()) };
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
