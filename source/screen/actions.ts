import { nodeOf, withoutManual } from '../options/job-graph.js';
import type { Direction } from '../output/search/matches.js';
import { shortPath } from '../support/paths.js';
import { printable } from '../support/text.js';
import type { OuterAction } from './board/board.js';
import { scrollDistance } from './board/keys.js';
import type { JobView } from './reading/job-view.js';
import type { Stop } from './reading/problem-cursor.js';
import { copyOutput } from './terminal/clipboard.js';
import type { UserConsole } from './terminal/console.js';

export interface ActionTarget {
  readonly front: JobView;
  readonly views: readonly JobView[];
  readonly console: UserConsole;
}

/** Text that it returns, at once or later, is shown as a message. */
type Handler = (target: ActionTarget, action: OuterAction) => unknown;

const scroll: Handler = ({ front }, action) =>
  front.steer({ type: 'scroll', by: scrollDistance(action, front.pager.size.rows) ?? 0 });
const shift: Handler = ({ front: { pager } }, action) =>
  pager.steer({ type: 'shift', by: Math.max(1, Math.floor(pager.size.columns / 2)) * (action === 'left' ? -1 : 1) });

/** What each key does that the board passes on. */
export const HANDLERS: Record<OuterAction, Handler> = {
  quit: ({ console }) => console.quit(),
  suspend: ({ console }) => console.suspend(),
  repaint: ({ console }) => console.repaint(),
  rerun: ({ front }) => front.record.job.dispatch({ type: 'rerun' }),
  rerunAll: ({ views }) => rerunAll(views),
  stop: ({ front }) => front.record.job.dispatch({ type: 'stop' }),
  turnOff: ({ front }) => front.record.job.dispatch({ type: 'turn off' }),

  down: scroll,
  up: scroll,
  halfPageDown: scroll,
  halfPageUp: scroll,
  pageDown: scroll,
  pageUp: scroll,
  right: shift,
  left: shift,
  top: ({ front }) => front.steer({ type: 'top' }),
  bottom: ({ front }) => front.steer({ type: 'bottom' }),
  follow: ({ front }) => front.steer({ type: 'follow' }),
  wrap: ({ front }) => front.steer({ type: 'wrap' }),

  nextMatch: ({ front }) => stepMatch(front, 1),
  previousMatch: ({ front }) => stepMatch(front, -1),
  nextProblem: ({ front }) => describeStop(front.stepProblem(1)),
  previousProblem: ({ front }) => describeStop(front.stepProblem(-1)),
  edit: (target) => openStop(target.front.cursor.current ?? target.front.stepProblem(1), target.console),

  diff: ({ front }) => front.pager.comparison.toggle(),
  older: ({ front }) => (front.stepHistory(-1) ? undefined : 'no earlier output'),
  newer: ({ front }) => (front.stepHistory(1) ? undefined : 'this is the newest output'),
  clear: ({ front }) => (front.clear() ? undefined : 'no running log to clear'),
  copy: ({ front, console }) => {
    const output = front.shown?.output;
    if (!output || output.endLine === 0) return 'nothing to copy';
    const { filter } = front.pager.search;
    return copyOutput(output, filter?.error === undefined ? filter : undefined, (code) => console.write(code));
  },
  back: ({ front }) => front.goBack(),
};

const announcedGuesses = new WeakSet<Stop['problem']>();

/** A guess is opened only once the user has been told that it is one. */
export function openStop(stop: Stop | undefined, console: UserConsole): string | undefined {
  if (!stop) return 'no problem to open';
  const { problem, place } = stop;
  if (place.guesses && !announcedGuesses.has(problem)) {
    announcedGuesses.add(problem);
    return printable(`${place.guesses} files match: Enter opens ${shortPath(place.path)}, e the next`);
  }
  console.edit(place);
  return undefined;
}

function describeStop(stop: Stop | undefined): string | undefined {
  if (!stop) return 'no problems';
  if (!stop.place.guesses) return undefined;
  announcedGuesses.add(stop.problem);
  return printable(`a guess: ${shortPath(stop.place.path)}`);
}

function stepMatch({ pager }: JobView, direction: Direction): string | undefined {
  pager.seek(direction);
  return pager.search.queries.search ? undefined : 'no search: press /';
}

/** A job that comes after another follows by itself. One that runs only by hand, or is turned off, is left out. */
function rerunAll(views: readonly JobView[]): void {
  const records = views.map(({ record }) => record);
  const automatic = withoutManual(records.map(({ spec }) => nodeOf(spec))).map(({ name }) => name);
  for (const { spec, job } of records) {
    if (automatic.includes(spec.name) && !spec.schedule.after && !job.state.isOff) job.dispatch({ type: 'rerun' });
  }
}
