import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import type { Session } from '../session/session.js';
import { JobRow } from './JobRow.js';
import { KeyHandler } from './KeyHandler.js';
import { OutputPane } from './OutputPane.js';
import { StatusBar } from './StatusBar.js';

export function App({ session }: { readonly session: Session }): ReactElement {
  return (
    <>
      <Screen session={session} />
      <KeyHandler session={session} />
    </>
  );
}

function Screen({ session }: { readonly session: Session }): ReactElement {
  const { panes, tabs, bottom, columns, hasColour } = useWatcher(session);
  return (
    <Box flexDirection="column">
      {panes.map((pane, index) => (
        <OutputPane key={index} pane={pane} columns={columns} />
      ))}
      {tabs && <JobRow tabs={tabs} columns={columns} hasColour={hasColour} />}
      {bottom && <StatusBar content={bottom} columns={columns} hasColour={hasColour} />}
    </Box>
  );
}
