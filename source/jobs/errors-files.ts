import type { JobSpec } from '../options/job-spec.js';
import { describeError } from '../support/errors.js';
import { fromWorkingFolder } from '../support/paths.js';
import { printable } from '../support/text.js';
import { writeAtomically } from '../support/write-atomically.js';
import type { Problem } from '../output/problems/problem-finder.js';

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
    this.#sections.set(job, problems.map(quickfixLine).join(''));
    const sharers = this.#jobs().filter(({ display }) => display.errorsFile === file);
    try {
      writeAtomically(file, sharers.map((sharer) => this.#sections.get(sharer) ?? '').join(''));
      return undefined;
    } catch (error) {
      return printable(`cannot write ${file}: ${describeError(error)}`);
    }
  }
}

/** In the form that Vim's default 'errorformat' reads. */
function quickfixLine({ path, row, column = 1, message }: Problem): string {
  const nearby = fromWorkingFolder(path);
  return `${nearby.startsWith('..') ? path : nearby}:${row}:${column}: ${message || 'problem'}\n`;
}
