import { groupsOf } from '../../support/groups.js';
import { type Binding, bindings, labelOf } from './keys.js';

export interface HelpColumn {
  readonly groups: readonly (readonly [name: string, bindings: readonly Binding[]])[];
  readonly labelWidth: number;
  readonly width: number;
}

export const HELP_GAP = 2;
export const HELP_INDENT = 2;

/** The keys in two columns where there is room, and how many rows they take with the title. */
export function layOutHelp(width: number, hasSeveralJobs: boolean): { columns: HelpColumn[]; rows: number } {
  const groups = groupsOf(bindings).filter(([name]) => hasSeveralJobs || name !== 'Jobs');
  const middle = groups.findIndex(([name]) => name === 'Find');
  const pair = [groups.slice(0, middle), groups.slice(middle)].map(measure);
  const columns = pair.reduce((sum, column) => sum + column.width, HELP_GAP) <= width ? pair : [measure(groups)];
  // Each group has its name and a blank row above it.
  const heights = columns.map((column) => column.groups.reduce((sum, [, rows]) => sum + rows.length + 2, 1));
  return { columns, rows: Math.max(...heights) };
}

function measure(groups: HelpColumn['groups']): HelpColumn {
  const rows = groups.flatMap(([, members]) => members);
  const labelWidth = Math.max(...rows.map((row) => labelOf(row).length)) + HELP_GAP;
  return {
    groups,
    labelWidth,
    width: HELP_INDENT + labelWidth + Math.max(...rows.map(({ summary }) => summary.length)),
  };
}
