import type { JobSpec } from '../../../options/job-spec.js';
import { lazy } from '../../../support/lazy.js';
import { listens, type Sample, NO_SAMPLE, type Signs, watches } from '../../schedule/observation.js';
import { readCommandLine } from '../command-line.js';
import { platform } from '../platform/index.js';
import type { ProcessInfo } from '../platform/process-platform.js';
import { isRunner } from './programs.js';
import { ProjectWatches } from './project-watches.js';
import { CpuIdleMeter } from './cpu-idle.js';
import { type Company, type Member, surveyCompany } from './tools-only.js';
import { Watchers } from './watchers.js';

const QUIET_AFTER_MS = 5000;
/** Sockets over which a program's own processes talk: those of tsx, Python's `multiprocessing`, Chrome and daemons. */
const PRIVATE_SOCKET = /\d{3}[^/]*$|pymp-|Singleton|daemon|agent|\/d\.sock$/;

export interface Subject {
  readonly spec: JobSpec;
  membersIn(table: ProcessInfo[]): ProcessInfo[];
  /** The process whose exit ends the run. */
  leader(): number | undefined;
  /** The programs in the command's text. */
  steps(): readonly string[];
  /** The project's files. */
  files(): Iterable<string>;
}

/** One reading of the process table. */
interface Table {
  readonly at: number;
  readonly rows: ProcessInfo[] | undefined;
}

/** Samples the processes of one run. It only reads the process table, and connects to no port. */
export class Sampler {
  readonly #subject: Subject;
  readonly #cpuIdle = new CpuIdleMeter();
  readonly #watches: ProjectWatches;
  readonly #watchers = new Watchers();
  /** The processes as they were when the last tool spoke up. */
  #baseline: { buildCount: number; members: readonly ProcessInfo[] } = { buildCount: 0, members: [] };
  /** The processes of which a child has gone since then. */
  readonly #parentsOfEnded = new Set<number>();
  #lastMembers: readonly ProcessInfo[] = [];
  #lastTable: Table | undefined;
  /** How many samples in a row have found nothing but tools, and parents that wait. */
  #clearSamples = 0;
  #listening = { portCount: 0, since: 0 };

  constructor(subject: Subject) {
    this.#subject = subject;
    this.#watches = new ProjectWatches(() => subject.files());
  }

  /** With the date of a save, it also finds out whether a server cannot have followed that. */
  sample(signs: Signs, outputAt: number, savedAt?: number): Sample {
    const beganAt = performance.now();
    const isNewTool = signs.builds.length > this.#baseline.buildCount;
    // No sample is confirmed by the table that it has seen itself.
    this.#lastTable = isNewTool || !sharedTable || sharedTable === this.#lastTable ? readTable() : sharedTable;
    const { at, rows } = this.#lastTable;
    if (!rows) return { ...NO_SAMPLE, at, cpuIdleMs: Infinity, isToolsOnly: this.#isLoneTool(signs) };
    const members = this.#subject.membersIn(rows);
    this.#noteEnded(members);
    if (isNewTool) this.#noteNewTool(signs, members);

    // `tail -F` watches its log's folder, and reloads nothing.
    const handles = platform.handlesOf(members.filter(({ name }) => name !== 'tail').map(({ pid }) => pid));
    const ports = [...new Set(handles.ports)]
      .filter((port) => !signs.debuggerPorts.includes(port))
      .sort((one, other) => one - other);
    if (ports.length !== this.#listening.portCount) this.#listening = { portCount: ports.length, since: at };
    const hasUnixSocket = handles.socketPaths.some((path) => !PRIVATE_SOCKET.test(path));
    const hasSettled = ports.length > 0 || this.#cpuIdle.hasIdled;
    const hasWatches =
      this.#watches.areAmong(handles.watchedInodes) ||
      (hasSettled && this.#watchers.isAnyKnown(members, this.#subject.steps()));
    const { cpuIdleMs, servedMs } = this.#cpuIdle.add({
      at,
      cpuMs: members.reduce((sum, { cpuMs }) => sum + cpuMs, 0),
      // Without members it has just exited, which is no rest.
      isBusy: members.length === 0 || members.some(({ isBusy }) => isBusy),
      isServing: listens({ ports, hasUnixSocket }) || watches({ ...signs, hasWatches }),
    });
    const described = lazy(() => members.map((info) => this.#describe(info)));
    const hasLostCommand = signs.tellsOfExit && described().some(isRunner);
    // Without its leader the command has just exited, and a tool that it leaves behind does not speak for it.
    const hasTools = signs.builds.length > 0 && members.some(({ pid }) => pid === this.#subject.leader());
    // Adding this to a process's `startedAt` gives the latest that it can have begun, by trackit's own clock.
    const clockOffsetMs = platform.startTimeErrorMs - platform.now() + performance.now();
    const hasUnwatchedPort =
      savedAt !== undefined &&
      (hasWatches || signs.builds.length > 0) &&
      this.#watchers.hasUnwatchedPort(members, { ...handles, ports }, signs.builds, savedAt - clockOffsetMs);
    const isMarked = this.#subject.spec.schedule.isServer;
    const company = hasTools
      ? surveyCompany(described(), signs.builds, { listens: ports.length > 0, isMarked })
      : undefined;
    return {
      at,
      ports,
      hasUnixSocket,
      hasWatches,
      hasUnwatchedPort,
      spawnedAt: Math.max(...members.map(({ startedAt }) => startedAt)) + clockOffsetMs,
      cpuIdleMs,
      listeningMs: ports.length > 0 ? at - this.#listening.since : 0,
      isQuiet: Math.min(cpuIdleMs, at - outputAt) >= QUIET_AFTER_MS,
      servedMs,
      isToolsOnly: company !== undefined && this.#isToolsOnly(company, cpuIdleMs) && !hasLostCommand,
      bystander: company?.bystander,
      hasLostCommand,
      costMs: performance.now() - beganAt,
    };
  }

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
    this.#clearSamples = 0;
  }

  #describe({ pid, parent, startedAt, isBusy, childrenCpuMs }: ProcessInfo): Member {
    const before = this.#baseline.members.find((other) => other.pid === pid && other.startedAt === startedAt);
    const commandLine = readCommandLine(platform.commandLineOf(pid));
    // An app that crashes at once lives between two samples, and leaves only its processor time behind.
    const hasRunChild = childrenCpuMs > (before?.childrenCpuMs ?? 0);
    const hasLostChild = this.#parentsOfEnded.has(pid);
    return { ...commandLine, pid, parent, isBusy, isNew: !before, hasLostChild, hasRunChild };
  }

  /** The table is read one process at a time, so one sample can show a parent that waits, and its child as gone. */
  #isToolsOnly({ bystander, hasBusyParent, hasScript }: Company, cpuIdleMs: number): boolean {
    const isClear = bystander === undefined && (hasScript ? cpuIdleMs > 0 : !hasBusyParent);
    if (this.#clearSamples < 2) this.#clearSamples = isClear ? this.#clearSamples + 1 : 0;
    return bystander === undefined && this.#clearSamples === 2;
  }

  /** Without a process table, all that is known of the processes is the command's text. */
  #isLoneTool({ builds }: Signs): boolean {
    const [step = '', ...others] = this.#subject.steps();
    return others.length === 0 && builds.length > 0 && builds.every(({ tool }) => tool.command.test(step));
  }
}

/** The jobs whose samples are due together share one reading. */
let sharedTable: Table | undefined;

function readTable(): Table {
  sharedTable = { at: performance.now(), rows: platform.list() };
  setImmediate(() => {
    sharedTable = undefined;
  });
  return sharedTable;
}
