import { PLAIN, StyledText } from '../../output/display/paint.js';
import { clipText, textWidth } from '../../output/display/width.js';
import { printable } from '../../support/text.js';
import type { Prompt } from '../board/prompt.js';

/** The prompt with its cursor, scrolled so that the cursor shows, and `feedback` at the right if there is room. */
export function paintPrompt({ kind, text, cursor, isRegExp }: Prompt, feedback: string, width: number): string {
  const lead = `${isRegExp ? 'regexp ' : ''}${kind === 'search' ? '/' : '&'}`;
  const [under = ' ', ...after] = Array.from(printable(text.slice(cursor)));
  const before = Array.from(lead + printable(text.slice(0, cursor))).slice(-width);
  const hint = clipText(feedback, width - Math.min(Math.ceil(width / 3), textWidth(lead + text) + 3));
  const room = width - textWidth(hint) - textWidth(under) - (hint === '' ? 0 : 1);
  while (before.length > 0 && textWidth(before.join('')) > room) before.shift();
  const rest = clipText(after.join(''), room - textWidth(before.join('')));
  const gap = ' '.repeat(Math.max(0, width - textWidth(before.join('') + under + rest + hint)));
  return new StyledText()
    .add(before.join(''), PLAIN)
    .add(room < 0 ? ' ' : under, { style: '7', link: '' })
    .add(rest + gap + hint, PLAIN)
    .end();
}
