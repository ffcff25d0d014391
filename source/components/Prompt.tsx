import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { fitPrompt } from '../screen/bars/prompt-fit.js';
import type { Prompt as PromptState } from '../screen/board/prompt.js';
import { Fill } from './Fill.js';

interface Props {
  readonly prompt: PromptState;
  /** Such as the number of matches. */
  readonly feedback: string;
}

export function Prompt({ prompt, feedback }: Props): ReactElement {
  const columns = useWatcher((frame) => frame.columns);
  const { before, under, after, hint } = fitPrompt(prompt, feedback, columns);
  return (
    <Box width={columns} height={1}>
      <Text>
        {before}
        <Text inverse>{under}</Text>
        {after}
      </Text>
      <Fill />
      <Text>{hint}</Text>
    </Box>
  );
}
