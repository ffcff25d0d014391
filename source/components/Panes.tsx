import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { OutputPane } from './OutputPane.js';
import { StatusCorner } from './StatusBar.js';

export function Panes(): ReactElement {
  const length = useWatcher((frame) => frame.panes.length);
  return (
    <Box flexDirection="column">
      {Array.from({ length }, (_, index) => (
        <OutputPane key={index} index={index} />
      ))}
      <StatusCorner />
    </Box>
  );
}
