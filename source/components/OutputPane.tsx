import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { PaneTitle } from './PaneTitle.js';
import { ProblemList } from './ProblemList.js';
import { Rows } from './Rows.js';

export function OutputPane({ index }: { readonly index: number }): ReactElement | null {
  const pane = useWatcher((frame) => frame.panes[index]);
  if (!pane) return null;
  const { title, area, rows, problems } = pane;
  return (
    <Box flexDirection="column" flexShrink={0} width={area.columns}>
      {title && <PaneTitle tab={title} />}
      {problems ? <ProblemList problems={problems} size={area} /> : <Rows rows={rows} />}
    </Box>
  );
}
