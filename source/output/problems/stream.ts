import { detach, type Facts, Finding, type Role } from './finding.js';
import { Findings } from './findings.js';
import { PathResolver } from './path-resolver.js';
import type { Place } from './problem.js';
import { type Fields, indentOf, type Message, messageIn, type SourceLine } from './source-line.js';

const MOST_GUESSES = 9;

/** The finding that was reported last, for a matcher whose lines may continue another's. */
export interface Latest {
  readonly finding: Finding;
  /** The index of the last line that belonged to it. */
  readonly index: number;
  /** A stack that begins within this many lines is part of it. */
  readonly stackWithin: number;
}

/** The output of one program, as its matchers see it. Under a monorepo's runner, each package's lines are a stream. */
export class Stream {
  readonly resolver: PathResolver;
  /** The folders that the output says it is in, outermost first. */
  folders: readonly string[];
  latest: Latest | undefined;
  /** The program sees the project in another folder than we do, as it does in a container. */
  isInContainer: boolean;
  /** What the runners have put in front of its lines. */
  prefix = '';
  readonly #findings: Findings;

  constructor(resolver: PathResolver, findings: Findings, folder?: string, isInContainer = false) {
    this.resolver = resolver;
    this.#findings = findings;
    this.folders = folder === undefined ? [] : [folder];
    this.isInContainer = isInContainer;
  }

  /** The files that a path may mean, the user's or not. */
  files(path: string): string[] {
    const found = this.resolver.resolve(path, this.folders);
    return found.length === 0 && this.isInContainer ? this.resolver.fromContainer(path, this.folders) : found;
  }

  /** The place that a pattern has matched. There is none in a library, and several if the name fits several files. */
  locate(line: Message, fields: Fields, files = this.files(fields['path'] ?? '')): Place[] {
    const { row = '1', column, offset } = fields;
    const own = Number(row) === 0 ? [] : files.filter((path) => this.resolver.isOwn(path));
    return own.slice(0, MOST_GUESSES).map((path) => ({
      path: detach(path),
      row: Number(row),
      column: offset === undefined ? Number(column) || undefined : Number(offset) + 1,
      line: line.line,
      guesses: own.length > 1 ? own.length : undefined,
    }));
  }

  report(line: SourceLine, facts: Facts, stackWithin = 0): Finding {
    const headingLine = indentOf(line.text) > 0 ? line.heading.line : undefined;
    const finding = this.#findings.add({ ...facts, prefix: this.prefix, headingLine });
    this.continue(line, finding, stackWithin);
    return finding;
  }

  /** For a pattern that has matched both the place and the message. Returns whether there was a match. */
  reportMatch(line: SourceLine, fields: Fields | undefined, role: Role): boolean {
    if (!fields) return false;
    this.report(line, { places: this.locate(line, fields), message: messageIn(line, fields['message']), role });
    return true;
  }

  /** Notes that this line is still part of a finding. */
  continue({ index }: SourceLine, finding: Finding, stackWithin = 0): void {
    this.latest = { finding, index, stackWithin };
  }

  /** The latest finding, if it ended no more than so many lines ago. */
  recent({ index }: SourceLine, lines: number): Finding | undefined {
    return this.latest && index - this.latest.index <= lines ? this.latest.finding : undefined;
  }
}
