import { type Mark, paintRow, paintUnmarkedRow, PLAIN, StyledText } from '../../output/display/paint.js';
import { clipText, sliceText, textWidth } from '../../output/display/width.js';
import type { Output } from '../../output/output.js';
import type { Block } from '../../output/store/block.js';
import { applySgr } from '../../output/store/style.js';
import { TERMINAL_CODE } from '../../support/terminal-code.js';
import type { Position, Rows } from './rows.js';

/** Which columns of its lines a pane shows. Without `left`, they are wrapped. */
export interface Columns {
  readonly width: number;
  readonly left?: number;
}

/** Without marks, a row is painted once for as long as it only scrolls. */
export function paintPosition(
  output: Output,
  rows: Pick<Rows, 'endOf'>,
  row: Position,
  { width, left: shift }: Columns,
  marksOf?: (block: Block) => readonly Mark[],
): string {
  const left = shift ?? row.column;
  const window = { left, right: Math.min(left + width, shift === undefined ? rows.endOf(row) : Infinity), width };
  const line = shift === undefined ? output.wrappedLine(row.line) : output.line(row.line);
  return marksOf ? paintRow(line, window, marksOf) : paintUnmarkedRow(line, window);
}

/** The minus takes the place of a space that the line has to spare, so that its later columns stay in line. */
export function paintGoneLine(text: string, { width, left = 0 }: Columns): string {
  const rest = sliceText(text, left);
  const closedUp = rest.startsWith(' ') ? rest.slice(1) : rest.replace('  ', ' ');
  return dimmed(clipText(`-${closedUp}`, width));
}

/** Continues a painted row in this style, up to a margin of one cell. */
export function filledTo(painted: string, width: number, sgr: string): string {
  const room = width - textWidth(painted.replace(TERMINAL_CODE, ''));
  return room > 0 ? `${painted}${styled(' '.repeat(room - 1), sgr)} ` : painted;
}

export function paintNoOutput(width: number): string {
  return dimmed(clipText('(no output)', width));
}

function dimmed(text: string): string {
  return styled(text, '2');
}

function styled(text: string, sgr: string): string {
  return new StyledText().add(text, { ...PLAIN, style: applySgr('', sgr) }).end();
}
