import { closeSync, constants, openSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { JobSpec } from '../options/job-spec.js';
import { columnOf } from '../output/problems/columns.js';
import type { Problem } from '../output/problems/problem.js';
import { describeError, errorCode, ifReadable } from '../support/errors.js';
import { isDescriptorPath, realPath, shortPath } from '../support/paths.js';
import { printable } from '../support/text.js';
import { writeAtomically } from '../support/write-atomically.js';

const NUMBER_AND_COLON = /\d: /;

/** Keeps each job's problems in its errors file. Jobs that name the same file share it. */
export class ErrorsFiles {
  readonly #jobs: () => readonly JobSpec[];
  readonly #sections = new WeakMap<JobSpec, string>();

  constructor(jobs: () => readonly JobSpec[]) {
    this.#jobs = jobs;
  }

  /** Returns why the file could not be written, if so. */
  save(job: JobSpec, problems: readonly Problem[]): string | undefined {
    const file = job.display.errorsFile;
    if (file === undefined) return undefined;
    this.#sections.set(job, problems.flatMap(quickfixLines).join(''));
    const sharers = this.#jobs().filter(({ display }) => display.errorsFile === file);
    try {
      write(file, sharers.map((sharer) => this.#sections.get(sharer) ?? '').join(''));
      return undefined;
    } catch (error) {
      // A pipe that nobody reads has nobody to miss it.
      return errorCode(error) === 'ENXIO' ? undefined : printable(`cannot write ${file}: ${describeError(error)}`);
    }
  }
}

/** Only a regular file is replaced, and through a link it is the target. */
function write(file: string, text: string): void {
  if (!isDescriptorPath(file) && statSync(file, { throwIfNoEntry: false })?.isFile() !== false) {
    const target = ifReadable(() => readlinkSync(file));
    if (target === undefined) writeAtomically(file, text);
    else write(resolve(realPath(dirname(file)), target), text);
    return;
  }
  const descriptor = openSync(
    file,
    constants.O_WRONLY | constants.O_APPEND | constants.O_NONBLOCK | constants.O_NOCTTY,
  );
  try {
    writeFileSync(descriptor, text);
  } finally {
    closeSync(descriptor);
  }
}

/** Vim's default 'errorformat' would take `"abc": line 7: bad` for a file and a line. */
function looksLikeQuotedPlace(message: string): boolean {
  const secondQuote = message.indexOf('"', message.indexOf('"') + 1);
  return secondQuote > 0 && NUMBER_AND_COLON.test(message.slice(secondQuote));
}

/** In the form that Vim's default 'errorformat' reads. */
function quickfixLines({ places, message }: Problem): string[] {
  const text = printable(looksLikeQuotedPlace(message) ? message.replaceAll('"', "'") : message) || 'problem';
  return places.map((place) => {
    const { path, row, guesses } = place;
    return `${shortPath(path)}:${row}:${columnOf(place).bytes}: ${text}${guesses ? ` (one of ${guesses} files of this name)` : ''}\n`;
  });
}
