import type { RowKey } from '../../output/anchor.js';
import { hashesIn, isOnlyGraph } from '../../output/git-log.js';
import type { DisplaySpec } from '../../options/job-spec.js';
import { wordsOf } from '../../output/line-words.js';

/** What may be selected in an output, and how the selection finds its row again in the next. */
export interface SelectionRule {
  canSelect(text: string): boolean;
  keyOf(text: string): RowKey;
}

const ROWS: SelectionRule = { canSelect: (text) => text.trim() !== '', keyOf: (text) => ({ words: wordsOf(text) }) };

const COMMITS: SelectionRule = {
  canSelect: (text) => !isOnlyGraph(text),
  // A label such as `HEAD` moves on to another commit, and so only a hash may speak for its row.
  keyOf: (text) => (hashesIn(text).length > 0 ? { words: hashesIn(text), isUnique: true } : ROWS.keyOf(text)),
};

export function selectionRuleOf({ opens }: DisplaySpec): SelectionRule | undefined {
  if (!opens) return undefined;
  return 'commits' in opens ? COMMITS : ROWS;
}
