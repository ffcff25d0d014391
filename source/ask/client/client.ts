// The asker's side of a question: find the trackits that answer, wait for them, print, and exit or run the rest.

import { dirname } from 'node:path';
import { type Answered, formatReports, type JobReport, reportWithoutRun } from '../../jobs/report.js';
import type { CommandLine } from '../../options/argv.js';
import type { Plan } from '../../options/job-spec.js';
import { hasCommand, type Surroundings } from '../../options/plan.js';
import { flushStreams, print, say } from '../../program/streams.js';
import { TIMED_OUT } from '../../run/result.js';
import { UsageError } from '../../support/errors.js';
import { realPath, workingFolder } from '../../support/paths.js';
import { printable } from '../../support/text.js';
import { Asker, type Unreachable } from './asker.js';
import { findAnswerers } from './find.js';
import { leaveHookEnvironment } from './hook-environment.js';
import { splitRemainder, withUnknown } from './remainder.js';

/** What the asker must run itself, and what the running trackits have said about the other jobs. */
export interface Remainder {
  readonly plan: Plan;
  readonly answered?: Answered;
}

/** Exits with the verdict if running trackits give all of it. */
export async function askRunning(commandLine: CommandLine, surroundings: Surroundings): Promise<Remainder> {
  const { json: asJson = false, fresh: isFresh = false, timeout } = commandLine.values;
  const deadline = timeout === undefined ? undefined : performance.now() + timeout;
  leaveHookEnvironment();
  process.stdout.on('error', () => undefined);

  const asker = new Asker(realPath(surroundings.cwd), { asJson, isFresh, deadline });
  const demand = await findAnswerers(asker, commandLine, surroundings);
  const { plan } = demand;
  const absent = asker.unreachable.filter(({ role }) => role !== 'view');
  if (asker.conversations.length === 0 && absent.length === 0) {
    if (!plan) throw new UsageError('nobody to ask, and no command or trackit.toml to run');
    say(`nobody to ask: running it here: ${describeJobs(plan)}`);
    return { plan };
  }

  for (const conversation of asker.conversations) say(conversation.introduction);
  const answered = await collectAnswers(asker, plan);
  const missing = absent.filter((trackit) => isMissing(trackit, commandLine, asker, plan)).map(reportOnAbsent);
  const unanswered = asker.unanswered(plan);
  const { jobs, verdicts } = splitRemainder(demand, withUnknown(answered, missing), unanswered, absent.length > 0);
  if (!plan || jobs.length === 0) return exitWith(verdicts, asJson);

  const rest = { ...plan, jobs, deadlineMs: asker.timeLeftMs };
  say(`running ${asker.conversations.length > 0 ? 'the rest' : 'it'} here: ${describeJobs(rest)}`);
  return { plan: rest, answered: verdicts };
}

/** Whether its jobs are a part of the question, and nobody can run them in its place. */
function isMissing(trackit: Unreachable, commandLine: CommandLine, asker: Asker, plan: Plan | undefined): boolean {
  const { job, config } = commandLine.values;
  if (hasCommand(commandLine) || job !== undefined || config !== undefined) {
    return !plan && asker.conversations.length === 0;
  }
  // In a sandbox no trackit can ever be asked, so there the config file is all that counts.
  return !plan || (trackit.role === 'check' && trackit.obstacle !== 'sandbox');
}

function reportOnAbsent({ pid }: Unreachable): JobReport {
  say(`no verdict on the jobs of the trackit with pid ${pid}`);
  return reportWithoutRun({ name: `trackit (pid ${pid})`, command: { label: '' } }, 'unknown');
}

async function collectAnswers(asker: Asker, plan: Plan | undefined): Promise<Answered> {
  const statuses: number[] = [];
  const reports: JobReport[] = [];
  for (const conversation of asker.conversations) {
    const answer = await conversation.printAnswer(asker.timeLeftMs);
    statuses.push(answer.status);
    reports.push(...answer.reports);
  }
  const status = statuses.includes(TIMED_OUT) ? TIMED_OUT : Math.max(0, ...statuses);
  return { status, reports, order: plan?.jobs.map(({ name }) => name) ?? [] };
}

async function exitWith({ status, reports, order }: Answered, asJson: boolean): Promise<never> {
  if (asJson) await print(formatReports(reports, order));
  await flushStreams();
  process.exit(status);
}

function describeJobs({ jobs, config }: Plan): string {
  const folder = config?.path === undefined ? workingFolder() : dirname(config.path);
  return printable(`${jobs.map(({ title }) => title).join(', ')} in ${folder}`);
}
