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
}

const SHORTEST_CUT = 14;
/** Each part takes a space on either side. */
const PADDING = 2;

/** For each claim, as much of its text as fits in a bar of this width, or undefined if it has to give way. */
export function fitParts(claims: readonly (Claim | undefined)[], width: number): (string | undefined)[] {
  const widths = new Map<Claim, number>();
  const byRank = claims.filter((claim) => claim !== undefined).sort((one, other) => one.rank - other.rank);
  let room = width;
  for (const claim of width > PADDING ? byRank : []) {
    const wanted = Math.min(textWidth(claim.text), claim.shortWidth ?? Infinity);
    const available = room - PADDING;
    const isElastic = claim.isElastic === true || claim.shortWidth !== undefined;
    const mayCut = (isElastic && available >= SHORTEST_CUT) || widths.size === 0;
    if (wanted > available && !mayCut) continue;
    widths.set(claim, Math.min(wanted, available));
    room = available - Math.min(wanted, available);
  }
  return claims.map((claim) => {
    const granted = claim && widths.get(claim);
    if (!claim || granted === undefined) return undefined;
    return cutText(claim.text, claim.shortWidth === undefined ? granted : granted + room);
  });
}
