import type { Direction } from '../output/search/matches.js';
import { plural } from '../support/text.js';
import type { OuterAction } from './board/board.js';
import { scrollDistance } from './board/keys.js';
import type { JobView } from './reading/job-view.js';
import { copyCode, LARGEST_COPY_BYTES } from './terminal/clipboard.js';
import type { UserConsole } from './terminal/console.js';

export interface ActionTarget {
  readonly front: JobView;
  readonly views: readonly JobView[];
  readonly console: UserConsole;
}

/** Text that it returns is shown as a message. */
type Handler = (target: ActionTarget, action: OuterAction) => unknown;

const scroll: Handler = ({ front: { reader } }, action) =>
  reader.move({ type: 'scroll', by: scrollDistance(action, reader.size.rows) ?? 0 });
const shift: Handler = ({ front: { reader } }, action) =>
  reader.move({ type: 'shift', by: Math.max(1, Math.floor(reader.size.columns / 2)) * (action === 'left' ? -1 : 1) });

/** What each key does that the board passes on. */
export const HANDLERS: Record<OuterAction, Handler> = {
  quit: ({ console }) => console.quit(),
  suspend: ({ console }) => console.suspend(),
  repaint: ({ console }) => console.repaint(),
  rerun: ({ front }) => front.record.job.dispatch({ type: 'rerun' }),
  rerunAll: ({ views }) => views.forEach(({ record }) => record.job.dispatch({ type: 'rerun' })),
  stop: ({ front }) => front.record.job.dispatch({ type: 'stop' }),

  down: scroll,
  up: scroll,
  halfPageDown: scroll,
  halfPageUp: scroll,
  pageDown: scroll,
  pageUp: scroll,
  right: shift,
  left: shift,
  top: ({ front }) => front.reader.move({ type: 'top' }),
  bottom: ({ front }) => front.reader.move({ type: 'bottom' }),
  follow: ({ front }) => front.reader.move({ type: 'follow' }),
  wrap: ({ front }) => front.reader.move({ type: 'wrap' }),

  nextMatch: ({ front }) => stepMatch(front, 1),
  previousMatch: ({ front }) => stepMatch(front, -1),
  nextProblem: ({ front }) => (front.stepProblem(1) ? undefined : 'no problems'),
  previousProblem: ({ front }) => (front.stepProblem(-1) ? undefined : 'no problems'),
  edit: ({ front, console }) => {
    const problem = front.problem ?? front.stepProblem(1);
    if (problem) console.edit(problem);
    return problem ? undefined : 'no problem to open';
  },

  diff: ({ front }) => front.reader.comparison.toggle(),
  older: ({ front }) => (front.stepHistory(-1) ? undefined : 'no earlier output'),
  newer: ({ front }) => (front.stepHistory(1) ? undefined : 'this is the newest output'),
  copy: ({ front, console }) => {
    const output = front.shown?.output;
    if (!output || output.endLine === 0) return 'nothing to copy';
    const code = copyCode(output);
    if (code === undefined) return `too large to copy: over ${LARGEST_COPY_BYTES} bytes`;
    console.write(code);
    return `copied ${plural(output.endLine - output.firstLine, 'line')}`;
  },
  back: ({ front }) => front.goBack(),
};

function stepMatch({ reader }: JobView, direction: Direction): string | undefined {
  reader.seek(direction);
  return reader.search.queries.search ? undefined : 'no search: press /';
}
