import { Transform } from 'ink';
import type { ReactElement } from 'react';
import { placeholders } from '../support/placeholder.js';

/**
 * Rows that are already cut to size and styled. As children, Ink would measure them again and strip the colon forms of
 * SGR, so it lays out a placeholder for each and the rows take their places as it draws.
 */
export function Rows({ rows }: { readonly rows: readonly string[] }): ReactElement {
  return <Transform transform={(_, index) => rows[index] ?? ''}>{placeholders(rows.length)}</Transform>;
}
