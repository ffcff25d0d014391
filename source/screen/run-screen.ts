import { spawn } from 'node:child_process';
import type { JobSet } from '../jobs/job-set.js';
import type { Plan } from '../options/job-spec.js';
import { editorCommand } from './terminal/editor-command.js';
import type { Place } from '../output/problems/problem.js';
import { Lifecycle } from '../program/lifecycle.js';
import { withoutLeaks } from '../support/descriptors.js';
import { guard } from '../support/guardian.js';
import { printable } from '../support/text.js';
import { paintFirstFrames } from './first-frames.js';
import { Session } from './session.js';
import { Terminal } from './terminal/terminal.js';

/** Draws a session on a terminal until the function that it returns is called. */
export type Mount = (session: Session, terminal: Terminal) => () => void;

/** Loading Ink blocks, so the commands get this long to print something first. */
const HEAD_START_MS = 40;
const EDITOR_GRACE_MS = 3000;
const HUNG_UP = 129;

/** Runs the jobs full-screen. */
export async function runScreen(
  plan: Plan,
  loadInterface: () => Promise<Mount>,
  onStarted: (jobs: JobSet) => void,
): Promise<void> {
  let mount: Mount | undefined = undefined;
  let unmount: (() => void) | undefined;
  let editor: ReturnType<typeof spawn> | undefined;
  const terminal = new Terminal(() => lifecycle.isQuitting || lifecycle.quit(HUNG_UP));

  const release = (): void => {
    terminal.close();
    unmount?.();
    unmount = undefined;
  };

  // Ink redraws only what it thinks has changed, so after anyone else has had the screen it starts afresh.
  const repaint = (): void => {
    if (!mount || editor) return;
    unmount?.();
    terminal.open();
    session.frames.publish();
    unmount = mount(session, terminal);
  };

  const edit = (place: Place): void => {
    if (editor) return;
    release();
    const [program, ...args] = editorCommand(place, process.env);
    const comeBack = (status: number | null): void => {
      editor = undefined;
      releaseEditor();
      if (status !== 0) session.say(status === 127 ? 'no editor found: set EDITOR' : 'the editor failed');
      reclaim();
    };
    editor = spawn(program, args, { stdio: withoutLeaks([terminal.inputFd ?? 'ignore', 1, 1]) });
    const releaseEditor = guard({ leader: editor.pid, signal: 'SIGTERM', timeoutMs: EDITOR_GRACE_MS });
    editor.on('exit', comeBack).on('error', () => comeBack(null));
  };

  const reclaim = (): void => {
    // The window may have been resized while another program was in the foreground and got the signal.
    process.kill(process.pid, 'SIGWINCH');
    repaint();
  };

  const session = new Session(plan, {
    get size() {
      return terminal.size;
    },
    hasColour: terminal.hasColour,
    write: (code) => terminal.write(code),
    setTitle: (title) => terminal.setTitle(title),
    divertKeys: (receive) => terminal.divertKeys(receive),
    quit: () => lifecycle.quit(0),
    // These come from a key, in the middle of Ink's own work.
    suspend: () => setImmediate(() => lifecycle.suspend(0)),
    repaint: () => setImmediate(repaint),
    edit: (place) => setImmediate(edit, place),
  });
  const lifecycle: Lifecycle = new Lifecycle(session.jobs, {
    release,
    reclaim,
    isLentOut: () => editor !== undefined,
    onQuit: () => {
      editor?.kill();
      setTimeout(() => session.say('stopping: q again kills'), 200);
    },
  });
  process.stdout.on('resize', repaint);

  await new Promise<void>((resolve, reject) => {
    setTimeout(resolve, HEAD_START_MS);
    session.jobs.start().catch(reject);
    const stop = session.frames.subscribe(() => {
      if (!session.front.shown) return;
      stop();
      resolve();
    });
  });
  terminal.open();
  const painting = paintFirstFrames(session, terminal);
  // A flood may draw the painting out, and `--wait` must be answered meanwhile.
  onStarted(session.jobs);
  await painting;
  mount = await loadInterface();
  if (plan.config?.warnings[0]) session.say(printable(plan.config.warnings[0]));
  repaint();
}
