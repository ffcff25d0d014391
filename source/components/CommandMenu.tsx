import { Box, Text, usePaste } from 'ink';
import { type ReactElement, useRef, useState } from 'react';
import { useKeys } from '../hooks/use-keys.js';
import { actionFor, scrollDistance } from '../screen/board/keys.js';
import type { MenuProps } from '../screen/run-screen.js';

/** The title and the keys, each with an empty row beside it. */
const OTHER_ROWS = 4;

/** Offers the project's own commands to somebody who has given none. */
export function CommandMenu({
  choices,
  suggested = -1,
  rows,
  onChoose,
  onQuit,
  onSuspend,
}: MenuProps & { readonly rows: number }): ReactElement {
  const [selected, setSelected] = useState(suggested);
  // Keys that arrive in one read are all handled before the next render.
  const latest = useRef(suggested);
  useKeys((key) => {
    const action = actionFor(key);
    if (key === 'Enter' && latest.current >= 0) onChoose(latest.current);
    else if (action === 'quit' || action === 'back') onQuit();
    else if (action === 'suspend') onSuspend();
    const distance = action && scrollDistance(action, choices.length);
    if (distance === undefined) return;
    latest.current = Math.max(0, Math.min(latest.current + distance, choices.length - 1));
    setSelected(latest.current);
  });
  // Read as keys, the end of a pasted line would run a command.
  usePaste(() => undefined);

  const pageRows = Math.max(1, rows - OTHER_ROWS);
  const first = Math.max(0, selected) - (Math.max(0, selected) % pageRows);
  return (
    <Box flexDirection="column" rowGap={1} maxHeight={rows} overflowY="hidden">
      <Text bold wrap="truncate">
        What should trackit run, now and after each save?
      </Text>
      <Box flexDirection="column" flexShrink={0}>
        {choices.slice(first, first + pageRows).map((choice, index) => (
          <Text key={choice} inverse={first + index === selected} wrap="truncate">
            {first + index === selected ? '>' : ' '} {choice}{' '}
          </Text>
        ))}
      </Box>
      <Text wrap="truncate">Up and Down choose, Enter runs, q quits. For any other command, see trackit -h.</Text>
    </Box>
  );
}
