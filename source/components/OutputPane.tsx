import type { ReactElement } from 'react';
import { clipText } from '../output/display/width.js';
import type { Pane } from '../session/frame.js';
import { Rows } from './Rows.js';

interface Props {
  readonly pane: Pane;
  readonly columns: number;
}

export function OutputPane({ pane: { title, rows }, columns }: Props): ReactElement {
  return <Rows rows={title === undefined ? rows : [clipText(`──${title}${'─'.repeat(columns)}`, columns), ...rows]} />;
}
