// The asker's side of a question: find the trackits that answer, wait for them, print, and exit or run the rest.

import { dirname } from 'node:path';
import { type Answered, formatReports, type JobReport } from '../../jobs/report.js';
import type { CommandLine } from '../../options/argv.js';
import type { Plan } from '../../options/job-spec.js';
import type { Surroundings } from '../../options/plan.js';
import { flushStreams, print, say } from '../../program/streams.js';
import { TIMED_OUT } from '../../run/result.js';
import { UsageError } from '../../support/errors.js';
import { realPath, workingFolder } from '../../support/paths.js';
import { printable } from '../../support/text.js';
import { Asker } from './asker.js';
import { findAnswerers } from './find.js';
import { leaveHookEnvironment } from './hook-environment.js';
import { splitRemainder } from './remainder.js';

/** What the asker must run itself, and what the running trackits have said about the other jobs. */
export interface Remainder {
  readonly plan: Plan;
  readonly answered?: Answered;
}

/** Exits with the verdict if running trackits give all of it. */
export async function askRunning(commandLine: CommandLine, surroundings: Surroundings): Promise<Remainder> {
  const { json = false, timeout } = commandLine.values;
  const deadline = timeout === undefined ? undefined : performance.now() + timeout;
  leaveHookEnvironment();
  process.stdout.on('error', () => undefined);

  const asker = new Asker(realPath(surroundings.cwd), json, deadline);
  const { plan, mayRun } = await findAnswerers(asker, commandLine, surroundings);
  if (asker.conversations.length === 0) {
    if (!plan) throw new UsageError('nobody to ask, and no command or trackit.toml to run');
    say(`nobody to ask: running it here: ${describeJobs(plan)}`);
    return { plan };
  }

  for (const conversation of asker.conversations) say(conversation.introduction);
  const answered = await collectAnswers(asker, plan);
  const { jobs, verdicts } = splitRemainder(plan, answered, asker.unanswered(plan), mayRun);
  if (!plan || jobs.length === 0) return exitWith(verdicts, json);

  const rest = { ...plan, jobs, deadlineMs: asker.timeLeftMs };
  say(`running the rest here: ${describeJobs(rest)}`);
  return { plan: rest, answered: verdicts };
}

async function collectAnswers(asker: Asker, plan: Plan | undefined): Promise<Answered> {
  const statuses: number[] = [];
  const reports: JobReport[] = [];
  for (const conversation of asker.conversations) {
    const answer = await conversation.printAnswer(asker.timeLeftMs);
    statuses.push(answer.status);
    reports.push(...answer.reports);
  }
  const status = statuses.includes(TIMED_OUT) ? TIMED_OUT : Math.max(...statuses);
  return { status, reports, order: plan?.jobs.map(({ name }) => name) ?? [] };
}

async function exitWith({ status, reports, order }: Answered, asJson: boolean): Promise<never> {
  if (asJson) await print(formatReports(reports, order));
  await flushStreams();
  process.exit(status);
}

function describeJobs({ jobs, config }: Plan): string {
  const folder = config?.path === undefined ? workingFolder() : dirname(config.path);
  return printable(`${jobs.map(({ name }) => name).join(', ')} in ${folder}`);
}
