import { nodeOf, withoutManual } from '../options/job-graph.js';
import type { Direction } from '../output/search/matches.js';
import { shortPath } from '../support/paths.js';
import { printable } from '../support/text.js';
import { type Action, scrollDistance } from './board/keys.js';
import type { OuterAction } from './board/state.js';
import type { ProblemList } from './problems/problem-list.js';
import type { JobView } from './reading/job-view.js';
import type { Stop } from './reading/problem-cursor.js';
import { selectNext, textOfSelection } from './selected-row.js';
import { copyOutput, copyText } from './terminal/clipboard.js';
import type { UserConsole } from './terminal/console.js';

export interface ActionTarget {
  /** The output that has the keys: that of an opened row, or else that of the job in front. */
  readonly focus: JobView;
  readonly front: JobView;
  readonly views: readonly JobView[];
  readonly problems: ProblemList;
  readonly console: UserConsole;
  /** Returns why it cannot, if so. */
  openSelectedRow(): string | undefined;
  bringForward(view: JobView): void;
}

/** Text that it returns, at once or later, is shown as a message. */
type Handler = (target: ActionTarget, action: Action) => unknown;

const NO_SEARCH = 'no search: press /';

const scroll: Handler = ({ focus }, action) =>
  focus.steer({ type: 'scroll', by: scrollDistance(action, focus.pager.height) ?? 0 });
const shift: Handler = ({ focus: { pager } }, action) =>
  pager.shift(Math.max(1, Math.floor(pager.size.columns / 2)) * (action === 'left' ? -1 : 1));

/** What each key does that the board passes on to an output. */
export const HANDLERS: Record<OuterAction, Handler> = {
  quit: ({ console }) => console.quit(),
  suspend: ({ console }) => console.suspend(),
  repaint: ({ console }) => console.repaint(),
  rerun: ({ focus }) => focus.record.job.dispatch({ type: 'rerun' }),
  rerunAll: ({ views }) => rerunAll(views),
  stop: ({ focus }) => focus.record.job.dispatch({ type: 'stop' }),
  turnOff: ({ focus }) => focus.record.job.dispatch({ type: 'turn off' }),

  down: ({ focus }) => focus.steer({ type: 'step', direction: 1 }),
  up: ({ focus }) => focus.steer({ type: 'step', direction: -1 }),
  halfPageDown: scroll,
  halfPageUp: scroll,
  pageDown: scroll,
  pageUp: scroll,
  right: shift,
  left: shift,
  top: ({ focus }) => focus.steer({ type: 'top' }),
  bottom: ({ focus }) => focus.steer({ type: 'bottom' }),
  follow: ({ focus }) => focus.steer({ type: 'toggle following' }),
  wrap: ({ focus }) => focus.pager.toggleWrap(),
  header: ({ focus }) => focus.pager.header.toggle(),

  nextMatch: ({ focus }) => stepMatch(focus, 1),
  previousMatch: ({ focus }) => stepMatch(focus, -1),
  nextProblem: ({ focus }) => describeStop(focus.stepProblem(1)),
  previousProblem: ({ focus }) => describeStop(focus.stepProblem(-1)),
  open,
  openNext: (target) => openNeighbour(target, 1),
  openPrevious: (target) => openNeighbour(target, -1),

  diff: ({ focus }) => focus.pager.comparison.toggle(),
  older: ({ focus }) => (focus.stepHistory(-1) ? undefined : 'no earlier output'),
  newer: ({ focus }) => (focus.stepHistory(1) ? undefined : 'this is the newest output'),
  clear: ({ focus }) => (focus.clear() ? undefined : 'no running log to clear'),
  copy: async ({ focus, console }) => {
    await focus.readToEnd();
    const output = focus.shown?.output;
    if (!output || output.endLine === 0) return 'nothing to copy';
    return copyOutput(output, focus.pager.search.usableFilter, (code) => console.write(code));
  },
  copyRow: ({ front, console }) => {
    const row = textOfSelection(front);
    return 'refusal' in row ? row.refusal : copyText(Buffer.from(row.text), row.name, (code) => console.write(code));
  },
  back: ({ focus }) => focus.goBack(),
};

/** What a key does in the list of problems. */
export function actInList(target: ActionTarget, action: Action): string | undefined {
  const { problems } = target;
  switch (action) {
    case 'open':
      return openStop(goToListed(target), target.console);
    case 'back':
    case 'list':
      goToListed(target);
      return undefined;
    case 'fold':
      problems.isFolded = !problems.isFolded;
      return undefined;
    case 'nextMatch':
    case 'previousMatch':
      problems.seek(action === 'nextMatch' ? 1 : -1);
      return problems.search.query ? undefined : NO_SEARCH;
    default:
      problems.move(scrollDistance(action, problems.pageLength) ?? (action === 'nextProblem' ? 1 : -1));
      return undefined;
  }
}

function goToListed(target: ActionTarget): Stop | undefined {
  const { view, problem } = target.problems.selected ?? {};
  if (!view) return undefined;
  target.bringForward(view);
  if (problem) return view.selectProblem(problem);
  view.steer({ type: 'bottom' });
  return undefined;
}

/** A problem that the user has just gone to comes before its row. */
function open(target: ActionTarget): string | undefined {
  const { focus, console } = target;
  const { current } = focus.cursor;
  const { selectedLine } = focus.pager;
  if (selectedLine !== undefined && selectedLine !== current?.place.line) return target.openSelectedRow();
  return openStop(current ?? focus.stepProblem(1), console);
}

function openNeighbour(target: ActionTarget, direction: Direction): string | undefined {
  const { front } = target;
  if (front.pager.selectedLine === undefined) return 'no row to open: see --open';
  if (selectNext(front, direction)) return target.openSelectedRow();
  return direction === 1 ? 'this is the last' : 'this is the first';
}

const announcedGuesses = new WeakSet<Stop['problem']>();

/** A guess is opened only once the user has been told that it is one. */
function openStop(stop: Stop | undefined, console: UserConsole): string | undefined {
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
  return pager.search.queries.search ? undefined : NO_SEARCH;
}

/** A job that comes after another follows by itself. One that runs only by hand, or is turned off, is left out. */
function rerunAll(views: readonly JobView[]): void {
  const records = views.map(({ record }) => record);
  const automatic = withoutManual(records.map(({ spec }) => nodeOf(spec))).map(({ name }) => name);
  for (const { spec, job } of records) {
    if (automatic.includes(spec.name) && !spec.schedule.after && !job.state.isOff) job.dispatch({ type: 'rerun' });
  }
}
