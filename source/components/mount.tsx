import { EventEmitter } from 'node:events';
import chalk from 'chalk';
import { render } from 'ink';
import type { ReactElement } from 'react';
import type { Drawing } from '../screen/full-screen.js';
import type { MenuProps } from '../screen/run-screen.js';
import type { Session } from '../screen/session.js';
import { type Terminal } from '../screen/terminal/terminal.js';
import { App } from './App.js';
import { CommandMenu } from './CommandMenu.js';

/** The one thing besides frames that Ink writes. */
const PASTE_MODE = /^\x1b\[\?2004[hl]$/;

// chalk has gone by `CI` and `FORCE_COLOR`, which are meant for the command. `useColour` honours `NO_COLOR`.
chalk.level = 2;

export function mountApp(session: Session, terminal: Terminal): Drawing {
  return mount(<App session={session} />, terminal, session.frames);
}

export function mountMenu(menu: MenuProps, terminal: Terminal): Drawing {
  return mount(<CommandMenu {...menu} />, terminal);
}

/** Hands Ink stand-ins for the terminal's streams: it draws and reads keys, and the terminal's modes are not its concern. */
function mount(tree: ReactElement, terminal: Terminal, frames?: Session['frames']): Drawing {
  let isMounted = true;
  let isResizing = false;
  let hasCursor = false;
  let rows: readonly string[] = [];
  const show = (): void => {
    if (isMounted && !isResizing) terminal.show({ rows, cursor: frames?.getSnapshot().cursor });
  };
  const write = (text: string, done?: () => void): boolean => {
    if (text !== '' && !PASTE_MODE.test(text)) {
      rows = text.split('\n');
      show();
    }
    if (typeof done === 'function') done();
    return true;
  };
  const stdout = Object.assign(new EventEmitter(), { ...terminal.size, isTTY: true, write });
  const ignore = (): void => undefined;
  const stdin = Object.assign(terminal.input, { isTTY: true, setRawMode: ignore, ref: ignore, unref: ignore });
  const instance = render(tree, {
    stdout: stdout as unknown as NodeJS.WriteStream,
    stdin,
    // Otherwise CI=true or INK_SCREEN_READER in the environment would blank the screen.
    interactive: true,
    isScreenReaderEnabled: false,
    // Ink then writes each frame whole and as it is, and the terminal works out what has changed.
    debug: true,
    exitOnCtrlC: false,
    patchConsole: false,
  });
  // Ink catches what a component throws. It is a crash like any other.
  instance.waitUntilExit().catch((error: unknown) => process.emit('uncaughtException', error as Error));
  // The command's cursor may move while no row changes, and then Ink draws nothing.
  const unsubscribe = frames?.subscribe(() => {
    const hadCursor = hasCursor;
    hasCursor = frames.getSnapshot().cursor !== undefined;
    if (hasCursor || hadCursor) setImmediate(show);
  });
  return {
    repaint() {
      // Ink first draws its old tree at the new size, and React follows with the new frame before the next turn.
      isResizing = true;
      Object.assign(stdout, terminal.size);
      frames?.publish();
      stdout.emit('resize');
      setImmediate(() => {
        isResizing = false;
        show();
      });
    },
    unmount() {
      isMounted = false;
      unsubscribe?.();
      instance.unmount();
    },
  };
}
