import type { Place, Problem, Severity } from './problem.js';
import { statedSeverity } from './severity.js';
import type { Message } from './source-line.js';

/** What a matcher has learned about one problem. Later lines may add to it. */
export interface Facts {
  /** The user's own, innermost first. With none, there is no problem. */
  readonly places: readonly Place[];
  readonly message?: Message;
  /** Only where the message does not begin with it. `unstated` keeps the message from being read for one. */
  readonly severity?: Severity | 'unstated';
  readonly role?: Role;
  readonly prefix?: string;
  /** If it was reported on an indented line, the last line above that which is not indented. */
  readonly headingLine?: number;
}

/**
 * How much a finding counts.
 * - `failure`: a test runner or a runtime says that this is why it failed.
 * - `logged`: an error that the program may have handled. Beside a failure it is a warning.
 * - `mention`: a place in the middle of other text. It gives way to a finding on the same line of the file.
 * - `whole file`: no line is named. It gives way to an error in that file.
 * - `echo`: it only repeats that something went wrong, and counts if nothing else does.
 */
export type Role = 'failure' | 'logged' | 'mention' | 'whole file' | 'echo';

export const MOST_PLACES = 100;
const SPACES = /\s+/g;
/** `11:43:23 ` or `[2026-12-24T11:43:23.120Z] `, which would make the same error a new one with each request. */
const LEADING_TIME = /^\[?(?:\d{4}[-/]\d\d[-/]\d\d[T ])?\d\d?:\d\d:\d\d[\d.,Z+:]*(?: [AP]M)?\]? /;

export class Finding {
  #facts: Facts;
  #problem: Problem | undefined;
  readonly #onChange: () => void;

  constructor(facts: Facts, onChange: () => void) {
    this.#facts = { places: [] };
    this.#onChange = onChange;
    this.update(facts);
  }

  get facts(): Facts {
    return this.#facts;
  }

  get problem(): Problem | undefined {
    this.#problem ??= toProblem(this.#facts);
    return this.#problem;
  }

  update(facts: Partial<Facts>): void {
    const { places = this.#facts.places, message } = facts;
    this.#facts = {
      ...this.#facts,
      ...facts,
      places: places.slice(0, MOST_PLACES),
      message: message
        ? { text: detach(message.text.trim().replace(SPACES, ' ').replace(LEADING_TIME, '')), line: message.line }
        : this.#facts.message,
    };
    this.#problem = undefined;
    this.#onChange();
  }

  addPlaces(places: readonly Place[]): void {
    if (places.length > 0) this.update({ places: [...this.#facts.places, ...places] });
  }
}

function toProblem({ places, message, severity, prefix }: Facts): Problem | undefined {
  const keys = places.map(placeKey);
  const [first, ...rest] = places.filter((place, index) => keys.indexOf(placeKey(place)) === index);
  if (!first) return undefined;
  return {
    places: [first, ...rest],
    message: message?.text ?? '',
    messageLine: message?.line ?? first.line,
    ...(prefix && { prefix }),
    severity: severity === 'unstated' ? undefined : (severity ?? statedSeverity(message?.text ?? '')),
  };
}

export function placeKey({ path, row, column }: Place): string {
  return `${path}:${row}:${column ?? ''}`;
}

/** V8 keeps the whole of a string alive for the sake of a slice, which here is the text of a whole block. */
export function detach(slice: string): string {
  return ` ${slice}`.slice(1);
}
