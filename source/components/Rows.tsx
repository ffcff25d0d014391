import { Transform } from 'ink';
import type { ReactElement } from 'react';

/**
 * A command's own rows, which are cut to size and styled already. As children, Ink would strip their links and the
 * colon forms of SGR, so it lays out an empty line for each, and the rows take their places as it draws.
 * https://github.com/vadimdemedes/ink/blob/v8.0.0/src/sanitize-ansi.ts
 */
export function Rows({ rows }: { readonly rows: readonly string[] }): ReactElement {
  return <Transform transform={(_, index) => rows[index] ?? ''}>{`${'\n'.repeat(rows.length - 1)} `}</Transform>;
}
