import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { OutputPane } from './OutputPane.js';
import { StatusCorner } from './StatusBar.js';

const LINE_AT_LEFT = { borderStyle: 'single', borderTop: false, borderRight: false, borderBottom: false } as const;

/** One pane, or several in columns. */
export function Panes(): ReactElement {
  const lefts = useWatcher((frame) => frame.paneLefts);
  return (
    <Box>
      {[...new Set(lefts)].map((left) => (
        <Box key={left} flexDirection="column" flexShrink={0} {...(left > 0 && LINE_AT_LEFT)}>
          {lefts.map((paneLeft, index) => paneLeft === left && <OutputPane key={index} index={index} />)}
        </Box>
      ))}
      <StatusCorner />
    </Box>
  );
}
