import { cutText, textWidth } from '../../output/display/width.js';

/** The room that one part of a bar asks for. */
export interface Claim {
  readonly text: string;
  /** When room is short, the parts with the highest numbers go first. */
  readonly rank: number;
  /** It may be cut short rather than dropped. */
  readonly isElastic?: boolean;
  /** Its rank holds for this many cells only. The rest of it gets what room is left at the end. */
  readonly shortWidth?: number;
  /** Its rank holds for this text, and the whole one shows only if there is room for it at the end. */
  readonly shortText?: string;
}

const SHORTEST_CUT = 14;
/** Each part takes a space on either side. */
const PADDING = 2;

/** For each claim, as much of its text as fits in a bar of this width, or undefined if it has to give way. */
export function fitParts(claims: readonly Claim[], width: number): (string | undefined)[] {
  const texts = new Map<Claim, string>();
  const byRank = claims.toSorted((one, other) => one.rank - other.rank);
  let room = width;
  const grant = (claim: Claim, text: string): void => {
    const before = texts.get(claim);
    if (before !== undefined) room += textWidth(before) + PADDING;
    room -= textWidth(text) + PADDING;
    texts.set(claim, text);
  };
  for (const claim of width > PADDING ? byRank : []) {
    const wanted = cutText(claim.shortText ?? claim.text, claim.shortWidth ?? Infinity);
    const available = room - PADDING;
    const isElastic = claim.isElastic === true || claim.shortWidth !== undefined;
    const mayCut = (isElastic && available >= SHORTEST_CUT) || texts.size === 0;
    if (textWidth(wanted) <= available || mayCut) grant(claim, cutText(wanted, available));
  }
  for (const [claim, text] of texts) {
    if (claim.shortText && textWidth(claim.text) <= textWidth(text) + room) grant(claim, claim.text);
  }
  for (const [claim, text] of texts) {
    if (claim.shortWidth) grant(claim, cutText(claim.text, textWidth(text) + room));
  }
  return claims.map((claim) => texts.get(claim));
}
