import { UsageError } from '../support/errors.js';
import type { JobSpec } from './job-spec.js';
import { didYouMean } from './suggest.js';

export interface Node {
  readonly name: string;
  readonly after?: readonly string[];
}

/** Refuses a name that no job has, and a circle. */
export function checkOrder(jobs: readonly Node[]): void {
  const names = jobs.map(({ name }) => name);
  const cleared = new Set<string>();
  const visit = (way: readonly string[]): void => {
    const [name = ''] = way.slice(-1);
    if (cleared.has(name)) return;
    for (const earlier of jobs.find((job) => job.name === name)?.after ?? []) {
      if (!names.includes(earlier)) throw new UsageError(`jobs.${name}: after: ${describeUnknown(earlier, names)}`);
      if (way.includes(earlier)) {
        throw new UsageError(
          `jobs wait for each other: ${[...way.slice(way.indexOf(earlier)), earlier].join(' after ')}`,
        );
      }
      visit([...way, earlier]);
    }
    cleared.add(name);
  };
  for (const name of names) visit([name]);
}

/** These jobs and all that they come after, in the file's order. */
export function withNeeds<Job extends Node>(jobs: readonly Job[], wanted: readonly string[]): Job[] {
  const names = new Set(wanted);
  for (const name of names)
    for (const earlier of jobs.find((job) => job.name === name)?.after ?? []) names.add(earlier);
  return jobs.filter(({ name }) => names.has(name));
}

/** Without the jobs that run only by hand, and those that come after one of them. */
export function withoutManual<Job extends Node & { readonly isManual: boolean }>(jobs: readonly Job[]): Job[] {
  return jobs.filter(({ name }) => !withNeeds(jobs, [name]).some(({ isManual }) => isManual));
}

export function nodeOf({ name, schedule }: JobSpec): Node & { readonly isManual: boolean } {
  return { name, after: schedule.after, isManual: schedule.isManual };
}

export function describeUnknown(name: string, names: readonly string[]): string {
  return `no job named "${name}"${didYouMean(name, names, '"', '"') || `; there are ${names.join(', ')}`}`;
}
