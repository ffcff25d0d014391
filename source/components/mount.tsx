import { EventEmitter } from 'node:events';
import { render } from 'ink';
import type { Session } from '../screen/session.js';
import { type Terminal, WIPE } from '../screen/terminal/terminal.js';
import { App } from './App.js';

/** Hands Ink stand-ins for the terminal's streams: it draws and reads keys, and the terminal's modes are not its concern. */
export function mount(session: Session, terminal: Terminal): () => void {
  let isMounted = true;
  let isWiped = false;
  let pending = '';
  const flush = (): void => {
    if (isMounted) terminal.write((isWiped ? '' : WIPE) + pending);
    [isWiped, pending] = [true, ''];
  };
  // Ink writes a frame in three parts. As one write it costs less, and cannot be seen half drawn.
  const write = (text: string, done?: () => void): boolean => {
    if (pending === '') queueMicrotask(flush);
    pending += text;
    if (typeof done === 'function') done();
    return true;
  };
  const stdout = Object.assign(new EventEmitter(), { ...terminal.size, isTTY: true, write });
  const ignore = (): void => undefined;
  const stdin = Object.assign(terminal.input, { isTTY: true, setRawMode: ignore, ref: ignore, unref: ignore });
  const instance = render(<App session={session} />, {
    stdout: stdout as unknown as NodeJS.WriteStream,
    stdin,
    // Otherwise CI=true or INK_SCREEN_READER in the environment would blank the screen.
    interactive: true,
    isScreenReaderEnabled: false,
    incrementalRendering: true,
    maxFps: 0,
    exitOnCtrlC: false,
    patchConsole: false,
  });
  // Ink catches what a component throws. It is a crash like any other.
  instance.waitUntilExit().catch((error: unknown) => process.emit('uncaughtException', error as Error));
  return () => {
    isMounted = false;
    instance.unmount();
  };
}
