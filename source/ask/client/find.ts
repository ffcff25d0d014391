import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { CommandLine } from '../../options/argv.js';
import { DEFAULT_CONFIG, isOwnFile } from '../../options/config/find-config.js';
import { readConfig } from '../../options/config/read-config.js';
import type { Plan } from '../../options/job-spec.js';
import { hasCommand, makePlan, type Surroundings } from '../../options/plan.js';
import { foldersUpFrom, isWithin, realPath, shortPath, workingFolder } from '../../support/paths.js';
import { findRepository } from '../../watch/filter/git.js';
import { identify } from '../protocol.js';
import { Asker } from './asker.js';

/** The jobs that must all have a verdict, if the question has any such list. */
export interface Demand {
  readonly plan?: Plan;
  /** Whether the asker may run those that no running trackit has. */
  readonly mayRun: boolean;
}

/** Decides whom the question goes to, and puts it to them. */
export async function findAnswerers(
  asker: Asker,
  commandLine: CommandLine,
  surroundings: Surroundings,
): Promise<Demand> {
  const { job: names, config } = commandLine.values;
  const folders = foldersInWorkTree(asker.folder);
  asker.isQuiet = commandLine.values.quiet === true;
  if (hasCommand(commandLine) || config !== undefined) {
    const plan = makePlan(commandLine, surroundings);
    if (plan) await askAboutPlan(asker, plan, folders, names);
    return { plan, mayRun: true };
  }

  for (const [index, folder] of folders.entries()) {
    const file = join(folder, DEFAULT_CONFIG);
    if (!existsSync(file)) continue;
    const mayRun = folder === asker.folder || (findRepository(folder) !== undefined && isOwnFile(file));
    if (!mayRun && !(await asker.isRunning(file))) continue;
    const nearFolders = folders.slice(0, index + 1);
    // A running trackit may have a job of that name from elsewhere.
    if (names && !hasJobs(file, names) && (await asker.askFirst({ names }, nearFolders))) return { mayRun: false };
    const values = { ...commandLine.values, config: relative(asker.folder, file) };
    const plan = makePlan({ ...commandLine, values }, { ...surroundings, program: 'trackit' });
    if (plan) await askAboutPlan(asker, plan, nearFolders, names);
    if (!names) await asker.askNearest({ exceptConfig: realPath(file) }, nearFolders);
    return { plan, mayRun };
  }

  await (names ? asker.askFirst({ names }, folders) : asker.askNearest({}, folders));
  const readsStandardInput = surroundings.program === 'codemonitor' && asker.conversations.length === 0;
  return { plan: readsStandardInput ? makePlan(commandLine, surroundings) : undefined, mayRun: true };
}

async function askAboutPlan(
  asker: Asker,
  plan: Plan,
  folders: readonly string[],
  names?: readonly string[],
): Promise<void> {
  asker.isQuiet = plan.isQuiet;
  if (!plan.config) {
    for (const { name, command } of plan.jobs) await asker.askFirst({ command: identify(command) }, folders, name);
  } else if (plan.config.path !== undefined) {
    const configPath = realPath(plan.config.path);
    await asker.askAboutFile(plan, { configPath, names }, [...new Set([...folders, dirname(configPath)])]);
  }
}

/** Nearest first. What runs above the top of a work tree is another project. */
function foldersInWorkTree(folder: string): string[] {
  const top = findRepository(folder)?.top ?? '/';
  return foldersUpFrom(folder).filter((candidate) => isWithin(top, candidate));
}

function hasJobs(file: string, names: readonly string[]): boolean {
  const { jobs } = readConfig(shortPath(file), workingFolder());
  return names.every((name) => jobs.some((job) => job.name === name));
}
