import { Finding } from '../finding.js';
import type { Place } from '../problem.js';
import type { Message } from '../source-line.js';

// e.g. During handling of the above exception, another exception occurred:
export const CHAIN_LINK = /^(?:During handling of the above exception|The above exception was the direct cause)/;

interface Raised {
  /** Innermost first. */
  places: Place[];
  message?: Message;
  /** The data file or template that the message names. */
  inData?: readonly Place[];
}

/** Exceptions that led to each other, as one finding. It lies at the user's line that is nearest to the cause. */
export class PythonChain {
  readonly finding: Finding;
  #current: Raised = { places: [] };
  /** The cause comes first. */
  readonly #links: Raised[] = [this.#current];

  constructor(finding: Finding) {
    this.finding = finding;
  }

  get hasMessage(): boolean {
    return this.#current.message !== undefined;
  }

  /** Python lists the outermost call first. */
  addCall(places: readonly Place[]): void {
    if (places.length === 0) return;
    this.#current.places.unshift(...places);
    this.#publish();
  }

  setMessage(message: Message, inData: readonly Place[] = []): void {
    this.#current.message = message;
    this.#current.inData = inData;
    this.#publish();
  }

  /** An exception follows that the last one has led to. */
  beginEffect(): void {
    this.#current = { places: [] };
    this.#links.push(this.#current);
  }

  /** The first member of an exception group follows, which is the group's cause. */
  beginCause(): void {
    this.#current = { places: [] };
    this.#links.unshift(this.#current);
  }

  #publish(): void {
    const links = this.#links;
    const dataLink = links.find(({ inData = [] }) => inData.length > 0);
    const places = [...(dataLink?.inData ?? []), ...links.flatMap((link) => link.places)];
    const cause = links[0]?.message;
    const nearest = (dataLink ?? links.find((link) => link.places.length > 0))?.message ?? cause;
    // Deep in a library the cause may be a mere step, such as a StopIteration, so the user's own exception is named too.
    const isOther = nearest && cause && nearest !== cause && !dataLink;
    const message = isOther ? { ...nearest, text: `${nearest.text} (from ${cause.text})` } : nearest;
    this.finding.update({ places, message });
  }
}
