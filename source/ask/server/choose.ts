import { JobSet } from '../../jobs/job-set.js';
import { RunRecord } from '../../jobs/run-record.js';
import { nodeOf, withoutManual } from '../../options/job-graph.js';
import type { JobSpec } from '../../options/job-spec.js';
import { realPath } from '../../support/paths.js';
import type { CommandIdentity, Question } from '../protocol.js';

/** The jobs that a question is about, with those that they come after. None if it is not for this trackit. */
export async function chooseRecords(jobs: JobSet, question: Question, startedIn: string): Promise<RunRecord[]> {
  const records = jobs.withNeeds(await chooseNames(jobs, question, startedIn));
  // A run cannot wait for its own end.
  return records.some(({ job }) => job.runner.hasStarted(question.caller)) ? [] : records;
}

export function runsCommand(spec: JobSpec, { label, cwd }: CommandIdentity): boolean {
  return spec.command.label === label && realPath(spec.command.cwd) === cwd;
}

/** Whether a question gets a new run of a job, whatever its watch has seen. A server is left alone. */
export function mustRunAgain({ spec, job }: RunRecord, { names, command, isFresh }: Question): boolean {
  if (job.kind === 'server') return false;
  // A timer stands for changes that no watch sees.
  if (isFresh === true || (spec.schedule.intervalMs !== undefined && job.kind === 'task')) return true;
  // A job with `watch = []`, such as an install, is meant to run once.
  const isNamed = names?.includes(spec.name) ?? (command !== undefined && runsCommand(spec, command));
  return isNamed && !watchesFiles(spec) && job.kind === 'task';
}

/** A git view and a command that watches nothing say nothing about whether the files are good. */
export function isCheck(spec: JobSpec): boolean {
  return !spec.command.gitView && watchesFiles(spec);
}

async function chooseNames(jobs: JobSet, question: Question, startedIn: string): Promise<readonly string[]> {
  const { names, wanted, command, configPath } = question;
  const ownNames = jobs.specs.map(({ name }) => name);
  if (configPath !== undefined && !isConfigOf(jobs, configPath)) return [];
  if (wanted) return wanted.filter((name) => ownNames.includes(name));
  if (names) return names.every((name) => ownNames.includes(name)) ? names : [];
  if (command) {
    const match = jobs.specs.find((spec) => runsCommand(spec, command));
    return match ? [match.name] : [];
  }
  const automatic = withoutManual(jobs.specs.map(nodeOf)).map(({ name }) => name);
  return configPath === undefined ? chooseNearby(jobs, automatic, question, startedIn) : automatic;
}

/** For a question that names nothing. Only a check of the asker's own files may answer it. */
async function chooseNearby(
  jobs: JobSet,
  names: readonly string[],
  question: Question,
  startedIn: string,
): Promise<string[]> {
  const { askedFrom = question.folder, exceptConfig } = question;
  if (exceptConfig !== undefined && isConfigOf(jobs, exceptConfig)) return [];
  const checks = names.filter((name) => jobs.withNeeds([name]).some(({ spec }) => isCheck(spec)));
  if (askedFrom === startedIn) return checks;
  const records = jobs.withNeeds(checks);
  await Promise.all(records.map(({ job }) => job.prepared));
  return records.some(({ job }) => job.changes.enters(askedFrom)) ? checks : [];
}

function watchesFiles({ watch, command }: JobSpec): boolean {
  return watch.roots.some(({ path }) => !command.envFiles.includes(path));
}

function isConfigOf({ config }: JobSet, path: string): boolean {
  return config?.path !== undefined && realPath(config.path) === path;
}
