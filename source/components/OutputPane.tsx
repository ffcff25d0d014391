import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { clipText } from '../output/display/width.js';
import { Rows } from './Rows.js';

export function OutputPane({ index }: { readonly index: number }): ReactElement | null {
  const pane = useWatcher((frame) => frame.panes[index]);
  const { columns } = useWatcher((frame) => frame.look);
  if (!pane) return null;
  const { title, rows } = pane;
  return <Rows rows={title === undefined ? rows : [clipText(`──${title}${'─'.repeat(columns)}`, columns), ...rows]} />;
}
