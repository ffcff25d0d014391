// What Enter opens and Y copies of the row that is selected.

import { optionsOf } from '../options/git-command.js';
import type { CommitListing } from '../options/git-command.js';
import type { JobSpec } from '../options/job-spec.js';
import { openedJob } from '../options/opened-job.js';
import { hashesAt } from '../output/git-log.js';
import type { Direction } from '../output/search/matches.js';
import { type Commit, findCommit, showsHashes } from './git/commit-of-row.js';
import type { JobView } from './reading/job-view.js';

/** Why there is nothing to open or to copy. */
interface Refusal {
  readonly refusal: string;
}

const SPACES = /\s+/;
const PARAMETER = /"?\$\{?(\d)\}?"?/g;
const NO_ROW: Refusal = { refusal: 'no row is selected' };
const SHOW_COMMIT = ['show', '--stat', '--patch', '--pretty=medium', '--diff-merges=first-parent'];
/** The next commit is looked for no further away, since each step lays out the screen. */
const MOST_STEPS = 2000;

export function jobOfSelection(view: JobView): JobSpec | Refusal {
  const { spec } = view.record;
  const { opens } = spec.display;
  const text = selectedText(view);
  if (!opens || text === undefined) return NO_ROW;
  if ('command' in opens) {
    const { command, shell } = opens;
    const parameters = text.trim().split(SPACES);
    const label = command.replace(PARAMETER, (typed, number: string) => parameters[Number(number) - 1] ?? typed);
    return openedJob(spec, { label, command, parameters, values: { shell }, cwd: spec.command.cwd });
  }
  const commit = selectedCommit(view, opens.commits);
  if ('refusal' in commit) return commit;
  const { call } = opens.commits;
  const command = ['git', ...optionsOf(call), ...SHOW_COMMIT, commit.hash, '--'];
  return openedJob(spec, {
    label: `git show ${commit.shortHash}`,
    command,
    values: { 'follow-tail': false },
    cwd: call.folder,
  });
}

/** The commit's hash, or else the row. `name` is how a message calls it. */
export function textOfSelection(view: JobView): { text: string; name: string } | Refusal {
  const { opens } = view.record.spec.display;
  const text = selectedText(view);
  if (!opens || text === undefined) return NO_ROW;
  if ('command' in opens) return { text: text.trimEnd(), name: 'the row' };
  const commit = selectedCommit(view, opens.commits);
  return 'refusal' in commit ? commit : { text: commit.hash, name: commit.shortHash };
}

/** Goes to the next row or commit, which may have many rows. Returns whether there is one. */
export function selectNext(view: JobView, direction: Direction): boolean {
  const { pager, record } = view;
  const { opens } = record.spec.display;
  const identity = (): string => String(opens && 'commits' in opens ? selectedHashes(view) : pager.selectedLine);
  const { bookmark } = pager;
  const before = identity();
  for (let count = 0; count < MOST_STEPS; count++) {
    const line = pager.selectedLine;
    view.steer({ type: 'step', direction });
    if (pager.selectedLine === line) break;
    if (identity() !== before) return true;
  }
  pager.returnTo(bookmark);
  return false;
}

function selectedText({ shown, pager: { selectedLine } }: JobView): string | undefined {
  return selectedLine === undefined ? undefined : shown?.output.text(selectedLine);
}

function selectedHashes({ shown, pager }: JobView): string[] {
  return hashesAt(pager.selectedLine ?? 0, (line) => shown?.output.text(line));
}

function selectedCommit(view: JobView, listing: CommitListing): Commit | Refusal {
  if (!showsHashes(listing)) return { refusal: 'the format needs %h to tell the commit' };
  return findCommit(listing, selectedHashes(view)) ?? { refusal: 'no commit on this row' };
}
