import { Box } from 'ink';
import type { ReactElement } from 'react';
import { FramesContext } from '../hooks/use-watcher.js';
import type { Session } from '../screen/session.js';
import { JobRow } from './JobRow.js';
import { KeyHandler } from './KeyHandler.js';
import { Panes } from './Panes.js';
import { StatusBar } from './StatusBar.js';

export function App({ session }: { readonly session: Session }): ReactElement {
  return (
    <FramesContext value={session.frames}>
      <Box flexDirection="column">
        <Panes />
        <JobRow />
        <StatusBar />
      </Box>
      <KeyHandler session={session} />
    </FramesContext>
  );
}
