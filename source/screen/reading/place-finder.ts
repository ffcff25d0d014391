import { type Anchor, findAnchor, type Sighting } from '../../output/anchor.js';
import type { Output } from '../../output/output.js';
import { Background, type Task } from '../../support/slices.js';

/** A growing output is searched again and again, and so only this near to where the rows were. */
const BLOCKS_WHILE_GROWING = 3;

/** Looks for the reader's rows in a new output, a few milliseconds at a time. */
export class PlaceFinder {
  readonly #background = new Background();
  readonly #retry: () => void;
  /** Rows that an output has lacked. They are looked for first in each later one, as after a checkout and back. */
  #lost: Anchor | undefined;
  #attempt: { output: Output; revision: number; isSettled: boolean } | undefined;

  constructor(retry: () => void) {
    this.#retry = retry;
  }

  /** Where the rows that are missed once were. */
  get lostLine(): number | undefined {
    return this.#lost?.line;
  }

  /** The user has chosen other rows. */
  forget(): void {
    this.#lost = undefined;
    this.cancel();
  }

  cancel(): void {
    this.#attempt = undefined;
    this.#background.cancel();
  }

  /** Calls back, perhaps at once, when the output may take the old one's place. One that is settled always may. */
  look(
    anchorOf: () => Anchor | undefined,
    output: Output,
    isSettled: boolean,
    onDone: (found?: Sighting) => void,
  ): void {
    const last = this.#attempt;
    const { revision } = output.store;
    if (last?.output === output && last.isSettled === isSettled) {
      if (last.revision === revision || this.#background.isBusy || this.#background.isResting(this.#retry)) return;
    }
    this.#attempt = { output, revision, isSettled };
    const onShow = anchorOf();
    const wanted = this.#lost ?? onShow;
    const finish = (found: Sighting | undefined, isWanted: boolean): void => {
      this.#attempt = undefined;
      this.#lost = isWanted ? undefined : wanted;
      onDone(found);
    };
    if (isSettled) {
      this.#background.run(findEither(wanted, onShow, output), ({ found, isWanted }) => finish(found, isWanted));
    } else if (wanted && output.endLine > reachOf(wanted, wanted.line)) {
      this.#background.run(findAnchor(wanted, output, BLOCKS_WHILE_GROWING), (found) => {
        if (found && isCertain(found, wanted) && output.endLine > reachOf(wanted, found.line)) finish(found, true);
        else if (output.store.revision !== revision) this.#retry();
      });
    }
  }
}

function* findEither(
  wanted: Anchor | undefined,
  onShow: Anchor | undefined,
  output: Output,
): Task<{ found?: Sighting; isWanted: boolean }> {
  const found = wanted && (yield* findAnchor(wanted, output));
  if (found && found.likeness !== 'some') return { found, isWanted: true };
  return { found: onShow && onShow !== wanted ? yield* findAnchor(onShow, output) : found, isWanted: false };
}

/** Rows that are only alike may be twins of those that are still to come, unless one of them has no twin. */
function isCertain({ likeness }: Sighting, { selected }: Anchor): boolean {
  return likeness === 'all' || (likeness === 'most' && selected?.isUnique === true);
}

/** The last line of any match that would be as near as one at this line. */
function reachOf({ line, rows }: Anchor, foundLine: number): number {
  return line + Math.abs(foundLine - line) + (rows.at(-1)?.distance ?? 0);
}
