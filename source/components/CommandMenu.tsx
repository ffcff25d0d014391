import { Box, Text, usePaste, useWindowSize } from 'ink';
import { type ReactElement, useRef, useState } from 'react';
import { useKeys } from '../hooks/use-keys.js';
import { actionFor, scrollDistance } from '../screen/board/keys.js';
import { itemsInView, selectIn } from '../screen/board/scrolled-list.js';
import type { MenuProps } from '../screen/run-screen.js';

/** The title and the keys, each with an empty row beside it. */
const OTHER_ROWS = 4;
const NONE = -1;

/** Offers the project's own commands to somebody who has given none. */
export function CommandMenu({ choices, suggested = NONE, onChoose, onQuit, onSuspend }: MenuProps): ReactElement {
  const { rows } = useWindowSize();
  const shape = { count: choices.length, room: Math.max(1, rows - OTHER_ROWS) };
  const [list, setList] = useState({ selected: suggested, top: 0 });
  // Keys that arrive in one read are all handled before the next render.
  const latest = useRef(list);
  useKeys((key) => {
    const action = actionFor(key);
    const { selected } = latest.current;
    if (action === 'open' && selected !== NONE) onChoose(selected);
    else if (action === 'close' || action === 'quit' || action === 'back') onQuit();
    else if (action === 'suspend') onSuspend();
    const distance = action && scrollDistance(action, shape.room);
    if (distance === undefined) return;
    latest.current = selectIn(latest.current, selected + distance, shape);
    setList(latest.current);
  });
  // Read as keys, the end of a pasted line would run a command.
  usePaste(() => undefined);

  return (
    <Box flexDirection="column" rowGap={1} maxHeight={rows} overflowY="hidden">
      <Text bold wrap="truncate">
        What should trackit run, now and after each save?
      </Text>
      <Box flexDirection="column" flexShrink={0}>
        {itemsInView(selectIn(list, list.selected, shape), shape).map((index) => (
          <Text key={index} inverse={index === list.selected} wrap="truncate">
            {index === list.selected ? '>' : ' '} {choices[index]}{' '}
          </Text>
        ))}
      </Box>
      <Text wrap="truncate">Up and Down choose, Enter runs, q quits. For any other command, see trackit -h.</Text>
    </Box>
  );
}
