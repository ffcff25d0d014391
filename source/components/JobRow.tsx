import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { paintJobRow } from '../screen/bars/job-row.js';
import { Rows } from './Rows.js';

export function JobRow(): ReactElement | null {
  const tabs = useWatcher((frame) => frame.tabs);
  const { columns, hasColour } = useWatcher((frame) => frame.look);
  return tabs ? <Rows rows={[paintJobRow(tabs, columns, hasColour)]} /> : null;
}
