import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { HelpScreen } from './HelpScreen.js';
import { PaneTitle } from './PaneTitle.js';
import { ProblemList } from './ProblemList.js';
import { Rows } from './Rows.js';

export function OutputPane({ index }: { readonly index: number }): ReactElement | null {
  const pane = useWatcher((frame) => frame.panes[index]);
  if (!pane) return null;
  const { title, area, rows, problems, help } = pane;
  return (
    <Box flexDirection="column" flexShrink={0} width={area.columns}>
      {title && <PaneTitle tab={title} />}
      {rows && <Rows rows={rows} />}
      {problems && <ProblemList blocks={problems} size={area} />}
      {help && <HelpScreen {...help} size={area} />}
    </Box>
  );
}
