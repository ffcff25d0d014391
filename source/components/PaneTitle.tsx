import { Box, Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { labelOfTab, type Tab } from '../screen/bars/tabs.js';
import { Fill } from './Fill.js';

export const PaneTitle = memo(function PaneTitle({ tab }: { readonly tab: Tab }): ReactElement {
  return (
    <Box height={1} overflow="hidden">
      <Box flexShrink={0}>
        <Text wrap="truncate">──{labelOfTab(tab)}</Text>
      </Box>
      <Fill character="─" />
    </Box>
  );
});
