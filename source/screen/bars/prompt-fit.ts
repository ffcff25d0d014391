import { clipText, textWidth } from '../../output/display/width.js';
import { printable } from '../../support/text.js';
import type { Prompt } from '../board/prompt.js';

const LEADS: Record<Prompt['kind'], string> = { search: '/', filter: '&', arguments: ':' };

export interface FittedPrompt {
  readonly before: string;
  /** The character at the cursor. */
  readonly under: string;
  readonly after: string;
  readonly hint: string;
}

/** Scrolls the text so that the cursor shows, and gives `feedback` what room is left. */
export function fitPrompt({ kind, text, cursor, isRegExp }: Prompt, feedback: string, width: number): FittedPrompt {
  const lead = `${isRegExp ? 'regexp ' : ''}${LEADS[kind]}`;
  const [under = ' ', ...after] = Array.from(printable(text.slice(cursor)));
  const before = Array.from(lead + printable(text.slice(0, cursor))).slice(-width);
  const hint = clipText(printable(feedback), width - Math.min(Math.ceil(width / 3), textWidth(lead + text) + 3));
  const room = width - textWidth(hint) - textWidth(under) - (hint === '' ? 0 : 1);
  while (before.length > 0 && textWidth(before.join('')) > room) before.shift();
  const rest = clipText(after.join(''), room - textWidth(before.join('')));
  return { before: before.join(''), under: room < 0 ? ' ' : under, after: rest, hint };
}
