import { RecentCache } from '../../support/recent-cache.js';
import { type Prefix, RunnerPrefixes } from '../runner-prefixes.js';
import { detach } from './finding.js';
import { Findings } from './findings.js';
import { type ReadLine } from './matcher.js';
import { MATCHERS } from './matchers/index.js';
import { indentOf, type Message } from './source-line.js';
import { Stream } from './stream.js';
import { inEnglish } from './translations.js';

const MOST_STREAMS = 200;
const MOST_NESTED_RUNNERS = 3;
const NO_LINE: Message = { text: '', line: 0 };

// e.g. 12 |     let total = 0;
const EXCERPT = /^\d+ +[|│]/;

/** Hands each line to the matchers, or to the stream of the package whose prefix it has. */
export class StreamMatcher {
  readonly #stream: Stream;
  readonly #findings: Findings;
  readonly #matchers: readonly ReadLine[];
  readonly #depth: number;
  readonly #prefixes: RunnerPrefixes;
  readonly #children = new RecentCache<string, StreamMatcher>(MOST_STREAMS);
  #index = 0;
  #previous = NO_LINE;
  #heading = NO_LINE;

  constructor(stream: Stream, findings: Findings, depth = 0) {
    this.#stream = stream;
    this.#findings = findings;
    this.#depth = depth;
    this.#matchers = MATCHERS.map((matcher) => matcher.open(stream));
    this.#prefixes = new RunnerPrefixes(stream.resolver);
  }

  read(text: string, line: number): void {
    const prefix = this.#depth < MOST_NESTED_RUNNERS ? this.#prefixes.find(text) : undefined;
    if (prefix) {
      const child = this.#childFor(prefix);
      if (prefix.text !== '') child.#stream.prefix = detach(this.#stream.prefix + text.slice(0, -prefix.text.length));
      child.read(prefix.text, line);
    } else {
      this.#index++;
      const source = {
        text: inEnglish(text),
        line,
        index: this.#index,
        previous: this.#previous,
        heading: this.#heading,
      };
      this.#matchers.some((read) => read(source));
    }
    // What was taken for a prefix may be a tool's own tag, in front of a message whose place follows.
    if (text === '') return;
    this.#previous = { text, line };
    if (indentOf(text) === 0 && !EXCERPT.test(text)) this.#heading = this.#previous;
  }

  #childFor({ name, folder, project, isInContainer }: Prefix): StreamMatcher {
    const known = this.#children.get(name);
    if (known) return known;
    const { resolver, folders } = this.#stream;
    const start = folder ?? (project === undefined ? undefined : resolver.folderOfProject(project)) ?? folders.at(-1);
    const stream = new Stream(resolver, this.#findings, start, isInContainer);
    return this.#children.set(detach(name), new StreamMatcher(stream, this.#findings, this.#depth + 1));
  }
}
