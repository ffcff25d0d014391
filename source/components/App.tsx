import { Box } from 'ink';
import type { ReactElement } from 'react';
import { FramesContext, useWatcher } from '../hooks/use-watcher.js';
import type { Session } from '../screen/session.js';
import { HelpScreen } from './HelpScreen.js';
import { JobRow } from './JobRow.js';
import { KeyHandler } from './KeyHandler.js';
import { OutputPane } from './OutputPane.js';
import { StatusBar } from './StatusBar.js';

export function App({ session }: { readonly session: Session }): ReactElement {
  return (
    <FramesContext value={session.frames}>
      <Box flexDirection="column">
        <Panes />
        <HelpScreen />
        <JobRow />
        <StatusBar />
      </Box>
      <KeyHandler session={session} />
    </FramesContext>
  );
}

function Panes(): ReactElement[] {
  const length = useWatcher((frame) => frame.panes.length);
  return Array.from({ length }, (_, index) => <OutputPane key={index} index={index} />);
}
