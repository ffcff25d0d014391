import type { Problem } from '../output/problems/problem-finder.js';
import type { Direction } from '../output/search/matches.js';
import type { Size } from '../support/size.js';
import { plural } from '../support/text.js';
import type { Action } from '../view/keys.js';
import type { Move } from '../view/viewport.js';
import { copyCode, LARGEST_COPY_BYTES } from './clipboard.js';
import type { Session } from './session.js';
import { Typing } from './typing.js';

/** What a key does. Text that it returns is shown as a message. */
type Handler = (session: Session, key: string) => unknown;

const half = (length: number): number => Math.max(1, Math.floor(length / 2));

const move =
  (toMove: (size: Size) => Move): Handler =>
  (session) =>
    session.move(toMove(session.front.reader.size));

export const HANDLERS: Record<Action, Handler> = {
  quit: ({ shell }) => shell.quit(),
  suspend: ({ shell }) => shell.suspend(),
  repaint: ({ shell }) => shell.repaint(),
  rerun: ({ front }) => front.job.dispatch({ type: 'rerun' }),
  rerunAll: ({ tracks }) => tracks.forEach(({ job }) => job.dispatch({ type: 'rerun' })),
  stop: ({ front }) => front.job.dispatch({ type: 'stop' }),
  pause: (session) => session.setPaused(!session.front.job.status.paused),

  down: move(() => ({ type: 'scroll', by: 1 })),
  up: move(() => ({ type: 'scroll', by: -1 })),
  halfPageDown: move(({ rows }) => ({ type: 'scroll', by: half(rows) })),
  halfPageUp: move(({ rows }) => ({ type: 'scroll', by: -half(rows) })),
  pageDown: move(({ rows }) => ({ type: 'scroll', by: rows })),
  pageUp: move(({ rows }) => ({ type: 'scroll', by: -rows })),
  right: move(({ columns }) => ({ type: 'shift', by: half(columns) })),
  left: move(({ columns }) => ({ type: 'shift', by: -half(columns) })),
  top: move(() => ({ type: 'top' })),
  bottom: move(() => ({ type: 'bottom' })),
  follow: move(() => ({ type: 'follow' })),
  wrap: move(() => ({ type: 'wrap' })),

  nextJob: (session) => stepJob(session, 1),
  previousJob: (session) => stepJob(session, -1),
  pickJob: (session, key) => session.pick(Number(key) - 1),
  split: (session) => {
    if (session.tracks.length === 1) return 'there is only one job';
    session.isSplit = !session.isSplit;
    return session.isSplit ? 'split view: failing jobs get a pane' : undefined;
  },

  search: (session) => (session.typing = new Typing('search', session.front.reader)),
  filter: (session) => (session.typing = new Typing('filter', session.front.reader)),
  nextMatch: (session) => stepMatch(session, 1),
  previousMatch: (session) => stepMatch(session, -1),
  nextProblem: (session) => (stepProblem(session, 1) ? undefined : 'no problems'),
  previousProblem: (session) => (stepProblem(session, -1) ? undefined : 'no problems'),
  edit: (session) => {
    const problem = session.front.problems.current ?? stepProblem(session, 1);
    if (problem) session.shell.edit(problem);
    return problem ? undefined : 'no problem to open';
  },

  diff: ({ front: { reader } }) => (reader.comparison.isOn = !reader.comparison.isOn),
  older: ({ front }) => (front.stepHistory(-1) ? undefined : 'no earlier output'),
  newer: ({ front }) => (front.stepHistory(1) ? undefined : 'this is the newest output'),
  copy: ({ front, shell }) => {
    const output = front.shown?.output;
    if (!output || output.endLine === 0) return 'nothing to copy';
    const code = copyCode(output);
    if (code === undefined) return `too large to copy: over ${LARGEST_COPY_BYTES} bytes`;
    shell.write(code);
    return `copied ${plural(output.endLine - output.firstLine, 'line')}`;
  },
  help: (session) => session.toggleHelp(),
  back: ({ front }) => {
    if (front.isInHistory) {
      front.pin(undefined);
    } else {
      front.reader.finder.apply({});
      front.problems.deselect();
    }
  },
};

function stepJob(session: Session, direction: Direction): void {
  const { tracks, front } = session;
  session.pick((tracks.indexOf(front) + direction + tracks.length) % tracks.length);
}

function stepMatch(session: Session, direction: Direction): string | undefined {
  const { reader } = session.front;
  session.noteActivity();
  reader.seek(direction);
  return reader.finder.queries.search ? undefined : 'no search: press /';
}

function stepProblem(session: Session, direction: Direction): Problem | undefined {
  const problem = session.front.problems.step(direction);
  if (problem) session.move({ type: 'reveal', line: problem.line, column: 0, endColumn: 0 });
  return problem;
}
