import { Box, Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { useColour } from '../hooks/use-colour.js';
import { cutText, textWidth } from '../output/display/width.js';
import type { Severity } from '../output/problems/problem.js';
import type { ProblemRow } from '../screen/problem-list.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';

interface Props {
  /** The page that is in view. */
  readonly problems: readonly ProblemRow[];
  readonly size: Size;
}

const COLOURS: Record<Severity, string> = { error: 'red', warning: 'yellow' };

export function ProblemList({ problems, size: { columns, rows } }: Props): ReactElement {
  return (
    <Box flexDirection="column" height={rows}>
      {problems.length === 0 && <Text wrap="truncate">{'  no problems'}</Text>}
      {problems.map((problem, index) => (
        <ListedProblem key={index} {...problem} columns={columns} />
      ))}
    </Box>
  );
}

const ListedProblem = memo(function ListedProblem(props: ProblemRow & { readonly columns: number }): ReactElement {
  const { job, place, message, severity, isSelected, columns } = props;
  const colour = useColour(severity && COLOURS[severity]);
  const lead = cutText(
    printable(`${isSelected ? '>' : ' '} ${job === undefined ? '' : `${job}  `}${place}  `),
    columns,
  );
  const stated = severity && !message.toLowerCase().includes(severity) ? `${severity}: ${message}` : message;
  return (
    <Text inverse={isSelected}>
      <Text bold={isSelected} color={isSelected ? undefined : colour}>
        {lead}
      </Text>
      {cutText(printable(stated), columns - textWidth(lead))}
    </Text>
  );
});
