import { basename } from 'node:path';
import { DATE_SLACK_MS, type WatchedChange } from '../watch/change.js';
import type { Observation } from './schedule/observation.js';

/** What says how a command is started. A tool reads such a file once, if at all. */
const MANIFEST =
  /^(?:package\.json|.*[.-]lock(?:\.json|\.yaml|b)?|(?:GNU)?makefile|justfile|pyproject\.toml|\.env.*|.*\.config\.\w+|.*\.sh)$/i;
/** A cycle that begins later than this after a save has another cause. */
const LONGEST_REACTION_MS = 3000;
const MOST_SAVES = 10_000;

/** All changes to one path between the starts of two cycles. */
interface Save {
  readonly first: WatchedChange;
  last: WatchedChange;
}

/**
 * Knows which changes the cycles of one process have seen. A cycle covers the files that its tool reads anew each time,
 * and a file that alone can have caused it. Any other may be the tool's config, or belong to another build.
 */
export class CycleCoverage {
  /** Each period but the last ends with the start of a cycle. The first cycle is not among them: it covers no change. */
  readonly #periods: { endedAt?: number; readonly saves: Map<string, Save> }[] = [{ saves: new Map() }];
  #saveCount = 0;
  #blindSince: number | undefined;

  noteCycle(startedAt: number): void {
    Object.assign(this.#periods.at(-1) ?? {}, { endedAt: startedAt + DATE_SLACK_MS });
    this.#periods.push({ saves: new Map() });
  }

  /** The tool often hears of a save before trackit does, so the date decides. */
  noteChange(change: WatchedChange): void {
    if (change.isFleeting || change.isFolder) return;
    const index = this.#periods.findLastIndex(({ endedAt = Infinity }) => endedAt < change.at);
    const saves = this.#periods[index + 1]?.saves;
    const known = saves?.get(change.path);
    if (known) {
      known.last = change;
    } else if (this.#saveCount < MOST_SAVES) {
      saves?.set(change.path, { first: change, last: change });
      this.#saveCount++;
    } else {
      this.noteUnknownChange(change.at);
    }
  }

  noteUnknownChange(at: number): void {
    this.#blindSince ??= at;
  }

  /** The date of the earliest change that counts and is not covered. */
  uncoveredSince(seen: Observation, counts: (change: WatchedChange) => boolean): number | undefined {
    const uncovered = new Map<string, number>();
    for (const { endedAt, saves } of this.#periods) {
      const lasting = [...saves.values()].filter((save) => !isTemporary(save) && counts(save.last));
      for (const { first, last } of lasting) {
        const isSoleCause = lasting.length === 1 && endedAt !== undefined && endedAt - last.at < LONGEST_REACTION_MS;
        if (isCovered(last, seen, endedAt !== undefined, isSoleCause)) uncovered.delete(last.path);
        else if (!uncovered.has(last.path)) uncovered.set(last.path, first.at);
      }
    }
    const earliest = Math.min(this.#blindSince ?? Infinity, ...uncovered.values());
    return earliest === Infinity ? undefined : earliest;
  }
}

function isCovered(change: WatchedChange, seen: Observation, hasCycle: boolean, isSoleCause: boolean): boolean {
  const { builds, cycle, hasEarlierStep } = seen;
  const [build, ...others] = builds;
  // No line says which of several builds a file belongs to, or which files an earlier step has read.
  if (!build || others.length > 0 || hasEarlierStep) return false;
  if (change.isInstall || MANIFEST.test(basename(change.path))) return false;
  const { readsOnDemand, sources } = build.tool;
  if (readsOnDemand && cycle?.state === 'passed') return true;
  return isSoleCause || (hasCycle && sources?.test(change.path) === true);
}

/** An editor writes under another name first. */
function isTemporary({ first, last }: Save): boolean {
  return first.kind === 'created' && last.kind === 'deleted';
}
