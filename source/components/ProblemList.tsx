import { Box, Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { useColour } from '../hooks/use-colour.js';
import { cutText, textWidth } from '../output/display/width.js';
import type { Severity } from '../output/problems/problem.js';
import type { ProblemBlock } from '../screen/problems/blocks.js';
import type { Size } from '../support/size.js';
import { plural, printable } from '../support/text.js';
import { Rows } from './Rows.js';

interface BlockProps {
  readonly block: ProblemBlock;
  readonly columns: number;
}

const COLOURS: Record<Severity, string> = { error: 'red', warning: 'yellow' };

/** The blocks that are in view. The last may be cut off. */
export function ProblemList({
  blocks,
  size,
}: {
  readonly blocks: readonly ProblemBlock[];
  readonly size: Size;
}): ReactElement {
  return (
    <Box flexDirection="column" height={size.rows} overflowY="hidden">
      {blocks.map((block, index) => (
        <Block key={index} block={block} columns={size.columns} />
      ))}
    </Box>
  );
}

const Block = memo(function Block({ block, columns }: BlockProps): ReactElement {
  const { rows, cutLines, message } = block;
  return (
    <Box flexDirection="column" flexShrink={0} marginBottom={message === undefined ? 1 : 0}>
      <Heading block={block} columns={columns} />
      {rows.length > 0 && <Rows rows={rows} />}
      {cutLines > 0 && <Text dimColor>{cutText(`… ${plural(cutLines, 'more line')}`, columns)}</Text>}
    </Box>
  );
});

function Heading({ block, columns }: BlockProps): ReactElement {
  const { number, job, place, severity, isSelected, message } = block;
  const colour = useColour(severity && COLOURS[severity]);
  const badge = cutText(`${isSelected ? '>' : ' '} ${number} ${severity ?? ''}`.trimEnd() + ' ', columns);
  const parts = [job, place, message].filter((part) => part !== undefined);
  const room = columns - textWidth(badge);
  const rest = cutText(printable(` ${parts.join('  ')}`), room);
  return (
    <Text inverse={isSelected}>
      <Text bold color={colour}>
        {badge}
      </Text>
      <Text bold={message === undefined}>
        {isSelected ? rest + ' '.repeat(Math.max(0, room - textWidth(rest))) : rest}
      </Text>
    </Text>
  );
}
