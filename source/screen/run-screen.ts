import type { ChildProcess } from 'node:child_process';
import { JobSet } from '../jobs/job-set.js';
import type { Plan } from '../options/job-spec.js';
import type { Place } from '../output/problems/problem.js';
import { Lifecycle } from '../program/lifecycle.js';
import type { Size } from '../support/size.js';
import { printable } from '../support/text.js';
import { HEAD_START_MS, paintFirstFrames } from './first-frames.js';
import { Session } from './session.js';
import { summarise } from './summary.js';
import type { UserConsole } from './terminal/console.js';
import { startEditor } from './terminal/editor.js';
import { Terminal } from './terminal/terminal.js';

/** Draws a session on a terminal until the function that it returns is called. */
export type Mount = (session: Session, terminal: Terminal) => () => void;

/** Stopping that takes longer than this is worth a word. */
const SLOW_STOP_MS = 200;
const HUNG_UP = 129;

/** Runs the jobs full-screen. */
export async function runScreen(
  plan: Plan,
  loadInterface: () => Promise<Mount>,
  onStarted: (jobs: JobSet) => void,
): Promise<void> {
  const screen = new FullScreen(plan);
  const { session, terminal } = screen;
  await startJobs(session);
  terminal.open();
  const painting = paintFirstFrames(session, terminal);
  // A flood may draw the painting out, and `--wait` must be answered meanwhile.
  onStarted(session.jobs);
  await painting;
  const mount = await loadInterface();
  if (plan.warnings[0] !== undefined) session.say(printable(plan.warnings[0]));
  screen.drawWith(mount);
}

/** Resolves when there is something to show, or after as long as a head start. */
function startJobs(session: Session): Promise<void> {
  return new Promise((resolve, reject) => {
    setTimeout(resolve, HEAD_START_MS);
    session.jobs.start().catch(reject);
    const stop = session.frames.subscribe(() => {
      if (!session.front.shown) return;
      stop();
      resolve();
    });
  });
}

/** Decides who has the terminal: the session, the editor, or the shell. */
class FullScreen implements UserConsole {
  readonly terminal = new Terminal(() => this.#hangUp());
  readonly hasColour = this.terminal.hasColour;
  readonly session: Session;
  readonly #lifecycle: Lifecycle;
  #mount: Mount | undefined;
  #unmount: (() => void) | undefined;
  #editor: ChildProcess | undefined;
  #farewell: readonly string[] = [];

  constructor(plan: Plan) {
    this.session = new Session(plan, this);
    this.#lifecycle = new Lifecycle(this.session.jobs, {
      release: () => this.#release(),
      reclaim: () => this.#reclaim(),
      isLentOut: () => this.#editor !== undefined,
      onQuit: () => {
        this.#editor?.kill();
        setTimeout(() => this.session.say('stopping: q again kills'), SLOW_STOP_MS);
      },
      onStopped: () => this.terminal.closeWith(this.#farewell),
    });
    process.stdout.on('resize', () => this.#repaint());
  }

  get size(): Size {
    return this.terminal.size;
  }

  drawWith(mount: Mount): void {
    this.#mount = mount;
    this.#repaint();
  }

  write(code: string): void {
    this.terminal.write(code);
  }

  setTitle(title: string): void {
    this.terminal.setTitle(title);
  }

  divertKeys(receive: ((bytes: Buffer) => void) | undefined): void {
    this.terminal.keys.divert(receive);
  }

  quit(): void {
    if (!this.#lifecycle.isQuitting) this.#farewell = summarise(this.session.jobs.records, this.size.columns);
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
    this.#release();
    this.#editor = startEditor(place, this.terminal.inputFd, (complaint) => {
      this.#editor = undefined;
      if (complaint !== undefined) this.session.say(complaint);
      this.#reclaim();
    });
  }

  #release(): void {
    this.terminal.close();
    this.#unmount?.();
    this.#unmount = undefined;
  }

  #reclaim(): void {
    // The window may have been resized while another program was in the foreground and got the signal.
    process.kill(process.pid, 'SIGWINCH');
    this.#repaint();
  }

  /** Ink is told the size once, so after a resize, or when anyone else has had the screen, it starts afresh. */
  #repaint(): void {
    if (!this.#mount || this.#editor) return;
    this.#unmount?.();
    this.terminal.open();
    this.session.frames.publish();
    this.#unmount = this.#mount(this.session, this.terminal);
  }

  #hangUp(): void {
    if (!this.#lifecycle.isQuitting) this.#lifecycle.quit(HUNG_UP, { flush: false });
  }
}
