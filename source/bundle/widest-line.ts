/** Stands in for `widest-line`, which loads `string-width`. Ink measures only placeholders of one cell (see Rows.tsx). */
export default function widestLine(text: string): number {
  return Math.max(...text.split('\n').map((line) => line.length));
}
