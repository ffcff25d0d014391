import { groupsOf } from '../../support/groups.js';

export interface Binding {
  readonly group: string;
  /** Key names by action. Each row is one line of the help. */
  readonly actions: Readonly<Record<string, readonly string[]>>;
  /** How the keys are written, where listing them would be too long. */
  readonly label?: string;
  readonly summary: string;
}

/** The key handler, the help screen and the reference all come from this table. */
// prettier-ignore
const table = [
  { group: 'Run', actions: { close: ['q'], quit: ['Q', 'Ctrl-C'] }, summary: 'Close or quit, quit' },
  { group: 'Run', actions: { rerun: ['Space', 'r'] }, summary: 'Run again now' },
  { group: 'Run', actions: { stop: ['x'], turnOff: ['X'] }, summary: 'Stop, or keep off' },
  { group: 'Run', actions: { arguments: [':'] }, summary: 'Add arguments' },
  { group: 'Run', actions: { pause: ['p'] }, summary: 'Pause or resume' },
  { group: 'Run', actions: { type: ['i'] }, summary: 'Type, until Ctrl-]' },
  { group: 'Run', actions: { suspend: ['Ctrl-Z'] }, summary: 'Suspend' },

  { group: 'Move', actions: { down: ['j', 'Down'], up: ['k', 'Up'] }, summary: 'A line' },
  { group: 'Move', actions: { left: ['h', 'Left'], right: ['l', 'Right'] }, summary: 'Sideways' },
  { group: 'Move', actions: { halfPageDown: ['Ctrl-D'], halfPageUp: ['Ctrl-U'] }, summary: 'Half a page' },
  { group: 'Move', actions: { pageDown: ['PgDn', 'f', 'Ctrl-F'], pageUp: ['PgUp', 'b', 'Ctrl-B'] },
    label: 'PgDn f, PgUp b', summary: 'A page' },
  { group: 'Move', actions: { top: ['g', 'Home'], bottom: ['G', 'End'] }, summary: 'Top, bottom' },
  { group: 'Move', actions: { follow: ['F'] }, summary: 'Follow the tail' },

  { group: 'Jobs', actions: { nextJob: ['Tab'], previousJob: ['Shift-Tab'] }, summary: 'Next, previous job' },
  { group: 'Jobs', actions: { pickJob: ['1', '2', '3', '4', '5', '6', '7', '8', '9'] },
    label: '1 to 9', summary: 'Pick a job' },
  { group: 'Jobs', actions: { rerunAll: ['a'] }, summary: 'Run all jobs' },
  { group: 'Jobs', actions: { split: ['s'], splitAll: ['S'] }, summary: 'Split: failing, all' },

  { group: 'Find', actions: { search: ['/'] }, summary: 'Search (Ctrl-R: regexp)' },
  { group: 'Find', actions: { nextMatch: ['n'], previousMatch: ['N'] }, summary: 'Next, previous match' },
  { group: 'Find', actions: { filter: ['&'] }, summary: 'Filter lines (&! hides)' },
  { group: 'Find', actions: { nextProblem: ['e'], previousProblem: ['E'] }, summary: 'Next, previous problem' },
  { group: 'Find', actions: { list: ['L'], fold: ['z'] }, summary: 'List problems, fold them' },
  { group: 'Find', actions: { open: ['Enter'] }, summary: 'Open a problem or a row' },
  { group: 'Find', actions: { openNext: ['J'], openPrevious: ['K'] }, summary: 'Open next, previous row' },

  { group: 'View', actions: { wrap: ['w'] }, summary: 'Wrap long lines' },
  { group: 'View', actions: { header: ['H'] }, summary: 'Keep the header on top' },
  { group: 'View', actions: { diff: ['d'] }, summary: 'Highlight differences' },
  { group: 'View', actions: { older: ['['], newer: [']'] }, summary: 'Older, newer output' },
  { group: 'View', actions: { clear: ['c'] }, summary: 'Clear the log' },
  { group: 'View', actions: { copy: ['y'], copyRow: ['Y'] }, summary: 'Copy all, a row or hash' },
  { group: 'View', actions: { repaint: ['Ctrl-L'] }, summary: 'Repaint' },
  { group: 'View', actions: { help: ['?'] }, summary: 'These keys' },
  { group: 'View', actions: { back: ['Escape'] }, summary: 'Close, clear, go back' },
] as const satisfies readonly Binding[];

type ActionsOf<Row> = Row extends { actions: infer Actions } ? keyof Actions : never;
export type Action = ActionsOf<(typeof table)[number]>;

export const bindings: readonly Binding[] = table;

export function actionFor(key: string): Action | undefined {
  const entries = bindings.flatMap(({ actions }) => Object.entries(actions));
  return entries.find(([, keys]) => keys.includes(key))?.[0] as Action | undefined;
}

/** How far an action scrolls, where a page has this many rows. */
export function scrollDistance(action: Action, pageRows: number): number | undefined {
  const half = Math.max(1, Math.floor(pageRows / 2));
  const distances: Partial<Record<Action, number>> = {
    down: 1,
    halfPageDown: half,
    pageDown: pageRows,
    bottom: Infinity,
    up: -1,
    halfPageUp: -half,
    pageUp: -pageRows,
    top: -Infinity,
  };
  return distances[action];
}

export function labelOf({ label, actions }: Binding): string {
  const lists = Object.values(actions).map((keys) => keys.join(' '));
  return label ?? lists.join(', ');
}

export function bindingGroups(): [string, Binding[]][] {
  return groupsOf(bindings);
}
