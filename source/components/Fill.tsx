import { Box, Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';

interface Props {
  readonly character?: string;
  readonly inverse?: boolean;
  readonly backgroundColor?: string;
}

/** A `Spacer` that draws on the room that it takes. */
export const Fill = memo(function Fill({ character = ' ', ...style }: Props): ReactElement {
  const columns = useWatcher((frame) => frame.columns);
  return (
    <Box flexGrow={1} width={0} overflowX="hidden">
      <Box flexShrink={0} width={columns}>
        <Text {...style}>{character.repeat(columns)}</Text>
      </Box>
    </Box>
  );
});
