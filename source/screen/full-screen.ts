import type { ChildProcess } from 'node:child_process';
import type { Plan } from '../options/job-spec.js';
import type { Place } from '../output/problems/problem.js';
import { Lifecycle } from '../program/lifecycle.js';
import type { Size } from '../support/size.js';
import { Session } from './session.js';
import { summarise } from './summary.js';
import type { UserConsole } from './terminal/console.js';
import { startEditor } from './terminal/editor.js';
import { Terminal } from './terminal/terminal.js';

/** A tree of components that Ink keeps drawing. */
export interface Drawing {
  /** Shows all of it again, at the terminal's size. */
  repaint(): void;
  unmount(): void;
}

/** Stopping that takes longer than this is worth a word. */
const SLOW_STOP_MS = 200;
const HUNG_UP = 129;

/** Decides who has the terminal: the session, the editor, or the shell. */
export class FullScreen implements UserConsole {
  readonly terminal = new Terminal(() => this.#hangUp());
  readonly hasColour = this.terminal.hasColour;
  readonly #lifecycle: Lifecycle;
  /** There is none while the user chooses a command. */
  #session: Session | undefined;
  #wantsMouse = false;
  #areKeysDiverted = false;
  #drawing: Drawing | undefined;
  #editor: ChildProcess | undefined;
  #farewell: readonly string[] = [];

  constructor() {
    const jobs = {
      signal: (signal: NodeJS.Signals) => this.#session?.jobs.signal(signal),
      resume: () => this.#session?.jobs.resume(),
      close: async () => this.#session?.jobs.close(),
    };
    this.#lifecycle = new Lifecycle(jobs, {
      release: () => this.terminal.close(),
      reclaim: () => this.#reclaim(),
      isLentOut: () => this.#editor !== undefined,
      onQuit: () => {
        this.#editor?.kill();
        setTimeout(() => this.#session?.say('stopping: q again kills'), SLOW_STOP_MS);
      },
      onStopped: () => this.terminal.closeWith(this.#farewell),
    });
    process.stdout.on('resize', () => this.#repaint());
  }

  get size(): Size {
    return this.terminal.size;
  }

  openSession(plan: Plan): Session {
    const session = new Session(plan, this);
    this.#session = session;
    this.#wantsMouse = plan.hasMouse;
    this.terminal.mouse.onAction = (action, x, y) => session.point(action, x, y);
    return session;
  }

  drawWith(mount: (() => Drawing) | undefined): void {
    this.#drawing?.unmount();
    this.#drawing = undefined;
    if (!mount) return;
    this.#takeTerminal();
    this.#session?.frames.publish();
    this.#drawing = mount();
  }

  write(code: string): void {
    this.terminal.write(code);
  }

  setTitle(title: string): void {
    this.terminal.setTitle(title);
  }

  divertKeys(receive: ((bytes: Buffer) => void) | undefined): void {
    this.terminal.keys.divert(receive);
    this.#areKeysDiverted = receive !== undefined;
    this.#updateMouse();
  }

  quit(): void {
    if (!this.#lifecycle.isQuitting) this.#farewell = summarise(this.#session?.jobs.records ?? [], this.size.columns);
    this.#lifecycle.quit(0);
  }

  // These three come from a key, in the middle of Ink's own work, and so wait a turn.

  suspend(): void {
    setImmediate(() => this.#lifecycle.suspend(0));
  }

  repaint(): void {
    setImmediate(() => this.#repaint());
  }

  edit(place: Place): void {
    setImmediate(() => this.#edit(place));
  }

  #edit(place: Place): void {
    if (this.#editor) return;
    this.terminal.close();
    this.#editor = startEditor(place, this.terminal.inputFd, (complaint) => {
      this.#editor = undefined;
      if (complaint !== undefined) this.#session?.say(complaint);
      this.#reclaim();
    });
  }

  #reclaim(): void {
    // The window may have been resized while another program was in the foreground and got the signal.
    process.kill(process.pid, 'SIGWINCH');
    this.#repaint();
  }

  #repaint(): void {
    if (!this.#drawing || this.#editor) return;
    this.#takeTerminal();
    this.#drawing.repaint();
  }

  #takeTerminal(): void {
    this.terminal.open();
    this.#updateMouse();
  }

  /** A command that is being typed to has not asked for the mouse's reports. */
  #updateMouse(): void {
    this.terminal.takeMouse(this.#wantsMouse && !this.#areKeysDiverted);
  }

  #hangUp(): void {
    if (!this.#lifecycle.isQuitting) this.#lifecycle.quit(HUNG_UP, { flush: false });
  }
}
