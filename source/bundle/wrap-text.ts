/**
 * Stands in for the modules with which Ink wraps text. It lays out only placeholders of one cell (see Rows.tsx), and
 * the real ones compile Unicode tables as they load.
 */
export default function wrapText(text: string): string {
  return text;
}
