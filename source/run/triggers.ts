import { inspect, type WatchedChange } from '../watch/change.js';

/** Among few paths the disk is asked too, since a removal's event may still be on its way. */
const MOST_LOOKED_UP = 100;

/** The changes that the next run answers. */
export class Triggers {
  readonly #changes = new Map<string, { first: WatchedChange; last: WatchedChange }>();
  #unanswered: readonly string[] = [];

  get isEmpty(): boolean {
    return this.#changes.size === 0;
  }

  add(changes: readonly WatchedChange[]): void {
    for (const last of changes)
      this.#changes.set(last.path, { first: this.#changes.get(last.path)?.first ?? last, last });
  }

  /** For the paths of a run that was cut short, and so has not dealt with them. */
  carryOver(paths: readonly string[]): void {
    this.#unanswered = paths;
  }

  /** A name that has come and gone was a temporary one, and is left out. */
  take(isNewestFirst: boolean): string[] {
    const isGone = ({ path, kind }: WatchedChange): boolean =>
      this.#changes.size > MOST_LOOKED_UP ? kind === 'deleted' : !inspect(path);
    const lasting = [...this.#changes.values()].filter(({ first, last }) => first.kind !== 'created' || !isGone(last));
    if (isNewestFirst) lasting.sort((one, other) => other.last.at - one.last.at);
    const paths = [...lasting.map(({ first }) => first.path), ...this.#unanswered];
    this.#changes.clear();
    this.#unanswered = [];
    return paths;
  }
}
