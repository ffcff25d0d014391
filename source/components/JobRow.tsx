import { Box, Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { useColour } from '../hooks/use-colour.js';
import { useWatcher } from '../hooks/use-watcher.js';
import type { JobState } from '../jobs/job-state.js';
import { fitTabs } from '../screen/bars/tabs.js';

const COLOURS: Partial<Record<JobState, string>> = {
  success: 'green',
  up: 'green',
  running: 'yellow',
  stopping: 'yellow',
  stopped: 'yellow',
  skipped: 'yellow',
  'old code': 'yellow',
  failed: 'red',
};

export function JobRow(): ReactElement | null {
  const tabs = useWatcher((frame) => frame.tabs);
  const columns = useWatcher((frame) => frame.columns);
  if (!tabs) return null;
  return (
    <Box height={1}>
      {fitTabs(tabs, columns).map(({ text, state }, index) => (
        <JobTab key={index} text={text} state={state} />
      ))}
    </Box>
  );
}

const JobTab = memo(function JobTab({
  text,
  state,
}: {
  readonly text: string;
  readonly state: JobState;
}): ReactElement {
  const colour = useColour(COLOURS[state]);
  return (
    <Text color={colour} bold={colour !== undefined && (state === 'failed' || state === 'old code')}>
      {text}
    </Text>
  );
});
