import type { CommandSpec } from '../../../options/job-spec.js';
import { type Look, NO_LOOK, type Signs, watches } from '../../schedule/observation.js';
import { readCommandLine } from '../command-line.js';
import { platform } from '../platform/index.js';
import type { ProcessInfo } from '../platform/process-platform.js';
import { ProjectWatches } from './project-watches.js';
import { RestMeter } from './rest.js';
import { type Company, type Member, surveyCompany } from './tools-only.js';

const QUIET_AFTER_MS = 5000;

export interface Subject {
  readonly command: CommandSpec;
  membersIn(table: ProcessInfo[]): ProcessInfo[];
  /** The process whose exit ends the run. */
  leader(): number | undefined;
  /** The project's files. */
  files(): Iterable<string>;
}

/** Looks at the processes of one run. It only reads the process table, and connects to no port. */
export class Inspector {
  readonly #subject: Subject;
  readonly #rest = new RestMeter();
  readonly #watches: ProjectWatches;
  /** The processes as they were when the last tool spoke up. */
  #baseline: { buildCount: number; members: readonly ProcessInfo[] } = { buildCount: 0, members: [] };
  /** The processes of which a child has gone since then. */
  readonly #parentsOfEnded = new Set<number>();
  #lastMembers: readonly ProcessInfo[] = [];
  #hasSettled = false;

  constructor(subject: Subject) {
    this.#subject = subject;
    this.#watches = new ProjectWatches(() => subject.files());
  }

  look(signs: Signs, outputAt: number): Look {
    const at = performance.now();
    const isNewTool = signs.builds.length > this.#baseline.buildCount;
    const table = isNewTool ? freshTable() : sharedTable();
    if (!table) return { ...NO_LOOK, at, restMs: Infinity, isToolsOnly: this.#isNamedTool(signs) };
    const members = this.#subject.membersIn(table);
    this.#noteEnded(members);
    if (isNewTool) this.#noteNewTool(signs, members);

    const handles = platform.handlesOf(members.map(({ pid }) => pid));
    const ports = [...new Set(handles.ports)].sort((one, other) => one - other);
    const hasWatches = this.#watches.areAmong(handles.watchedInodes);
    const { restMs, seemsEndless } = this.#rest.add({
      at,
      cpuMs: members.reduce((sum, { cpuMs }) => sum + cpuMs, 0),
      // Without members it has just exited, which is no rest.
      isBusy: members.length === 0 || members.some(({ isBusy }) => isBusy),
      isServing: ports.length > 0 || watches({ ...signs, hasWatches }),
    });
    const isQuiet = Math.min(restMs, at - outputAt) >= QUIET_AFTER_MS;
    const company = this.#survey(members, signs, ports.length > 0);
    const isToolsOnly = company !== undefined && this.#isToolsOnly(company, restMs) && signs.trouble !== 'exit';
    const { bystander, hasEarlierStep } = company ?? {};
    const costMs = performance.now() - at;
    return { at, costMs, ports, hasWatches, restMs, isQuiet, seemsEndless, isToolsOnly, bystander, hasEarlierStep };
  }

  /** The table is read one process at a time, so a parent's own counts may not yet show the child that has gone. */
  #noteEnded(members: readonly ProcessInfo[]): void {
    const pids = new Set(members.map(({ pid }) => pid));
    for (const { pid, parent } of this.#lastMembers) {
      if (!pids.has(pid) && pids.has(parent)) this.#parentsOfEnded.add(parent);
    }
    this.#lastMembers = members;
  }

  #noteNewTool({ builds }: Signs, members: readonly ProcessInfo[]): void {
    this.#baseline = { buildCount: builds.length, members };
    this.#parentsOfEnded.clear();
    this.#hasSettled = false;
  }

  #survey(members: readonly ProcessInfo[], { builds }: Signs, listens: boolean): Company | undefined {
    // Without its leader the command has just exited, and a tool that it leaves behind does not speak for it.
    if (builds.length === 0 || !members.some(({ pid }) => pid === this.#subject.leader())) return undefined;
    const describe = ({ pid, parent, startedAt, isBusy, childWork }: ProcessInfo): Member => {
      const before = this.#baseline.members.find((other) => other.pid === pid && other.startedAt === startedAt);
      const hasLostChild = childWork > (before?.childWork ?? 0) || this.#parentsOfEnded.has(pid);
      const commandLine = readCommandLine(platform.commandLineOf(pid));
      return { ...commandLine, pid, parent, isBusy, isNew: !before, hasLostChild, childWork };
    };
    return surveyCompany(members.map(describe), builds, listens);
  }

  #isToolsOnly({ bystander, hasBusyParent, hasScript }: Company, restMs: number): boolean {
    if (bystander !== undefined) return false;
    this.#hasSettled ||= hasScript ? restMs > 0 : !hasBusyParent;
    return this.#hasSettled;
  }

  /** Without a process table, all that is known of the processes is the command as it was given. */
  #isNamedTool({ builds }: Signs): boolean {
    const { program, args } = this.#subject.command;
    const { text } = readCommandLine([program, ...args]);
    return builds.length > 0 && builds.every(({ tool }) => tool.command.test(text));
  }
}

let table: { readonly rows: ProcessInfo[] | undefined } | undefined;

/** The jobs whose looks are due together share one reading. */
function sharedTable(): ProcessInfo[] | undefined {
  return table ? table.rows : freshTable();
}

/** It replaces the shared reading, so that no look sees an older table than the one before it. */
function freshTable(): ProcessInfo[] | undefined {
  table = { rows: platform.list() };
  setImmediate(() => {
    table = undefined;
  });
  return table.rows;
}
