import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { type HelpColumn, HELP_GAP, HELP_INDENT, layOutHelp } from '../screen/board/help-layout.js';
import { labelOf } from '../screen/board/keys.js';

export function HelpScreen(): ReactElement | null {
  const help = useWatcher((frame) => frame.help);
  const width = useWatcher((frame) => frame.columns);
  if (!help) return null;
  const { columns } = layOutHelp(width, help.hasSeveralJobs);
  return (
    <Box height={help.rows} flexDirection="column" overflow="hidden">
      <Box flexDirection="column" flexShrink={0} marginTop={-help.top}>
        <Text bold wrap="truncate">
          trackit keys
        </Text>
        <Box columnGap={HELP_GAP}>
          {columns.map((column, index) => (
            <Column key={index} column={column} />
          ))}
        </Box>
      </Box>
    </Box>
  );
}

function Column({ column: { groups, labelWidth, width } }: { readonly column: HelpColumn }): ReactElement {
  return (
    <Box flexDirection="column" width={width} flexShrink={0}>
      {groups.map(([name, bindings]) => (
        <Box key={name} flexDirection="column" marginTop={1}>
          <Text bold>{name}</Text>
          {bindings.map((binding) => (
            <Box key={binding.summary} paddingLeft={HELP_INDENT}>
              <Box width={labelWidth}>
                <Text>{labelOf(binding)}</Text>
              </Box>
              <Text>{binding.summary}</Text>
            </Box>
          ))}
        </Box>
      ))}
    </Box>
  );
}
