import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import { type HelpColumn, HELP_GAP, HELP_INDENT, layOutHelp } from '../screen/board/help-layout.js';
import { labelOf } from '../screen/board/keys.js';
import type { Size } from '../support/size.js';

interface Props {
  /** How many rows have scrolled out of view. */
  readonly top: number;
  readonly hasSeveralJobs: boolean;
  readonly size: Size;
}

export function HelpScreen({ top, hasSeveralJobs, size }: Props): ReactElement {
  const { columns } = layOutHelp(size.columns, hasSeveralJobs);
  return (
    <Box height={size.rows} flexDirection="column" overflow="hidden">
      <Box flexDirection="column" flexShrink={0} marginTop={-top}>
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
