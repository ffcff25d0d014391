/**
 * Stands in for Ink's way of rewriting a row, which skips the unchanged start by counting its cells. Terminals disagree
 * about the width of some emoji, so only writing the whole row is always right.
 */
export default function lineUpdate(_previous: string, next: string): string {
  return `\r\x1b[K${next}`;
}
