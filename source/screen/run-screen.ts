import type { JobSet } from '../jobs/job-set.js';
import type { Plan } from '../options/job-spec.js';
import { printable } from '../support/text.js';
import { HEAD_START_MS, paintFirstFrames } from './first-frames.js';
import { type Drawing, FullScreen } from './full-screen.js';
import type { Session } from './session.js';
import type { Terminal } from './terminal/terminal.js';

/** What the bundle with Ink in it can draw. */
export interface Interface {
  mountApp(session: Session, terminal: Terminal): Drawing;
  mountMenu(menu: MenuProps, terminal: Terminal): Drawing;
}

export interface MenuProps {
  readonly suggested?: number;
  readonly choices: readonly string[];
  readonly onChoose: (index: number) => void;
  readonly onQuit: () => void;
  readonly onSuspend: () => void;
}

/** What to run is for the user to choose. */
export interface Menu {
  readonly choices: readonly string[];
  /** The one that is selected beforehand, if any may be. */
  readonly suggested?: number;
  planFor(index: number): Plan;
}

/** Runs the jobs full-screen. */
export async function runScreen(
  wanted: Plan | Menu,
  loadInterface: () => Promise<Interface>,
  onStarted: (jobs: JobSet, plan: Plan) => void,
): Promise<void> {
  const screen = new FullScreen();
  const { terminal } = screen;
  const plan = 'choices' in wanted ? await choosePlan(wanted, screen, await loadInterface()) : wanted;
  const session = screen.openSession(plan);
  await startJobs(session);
  terminal.open();
  const painting = paintFirstFrames(session, terminal);
  // A flood may draw the painting out, and `--wait` must be answered meanwhile.
  onStarted(session.jobs, plan);
  await painting;
  const ink = await loadInterface();
  if (plan.warnings[0] !== undefined) session.say(printable(plan.warnings[0]));
  screen.drawWith(() => ink.mountApp(session, terminal));
}

async function choosePlan(menu: Menu, screen: FullScreen, ink: Interface): Promise<Plan> {
  const index = await new Promise<number>((onChoose) => {
    const props = {
      choices: menu.choices,
      suggested: menu.suggested,
      onChoose,
      onQuit: () => screen.quit(),
      onSuspend: () => screen.suspend(),
    };
    screen.drawWith(() => ink.mountMenu(props, screen.terminal));
  });
  screen.drawWith(undefined);
  return menu.planFor(index);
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
