import { setTimeout as sleep } from 'node:timers/promises';
import { tolerate } from '../../support/errors.js';
import type { FamilyIdentity } from '../../support/guardian.js';
import { log } from '../../support/log.js';
import { readCommandLine } from './command-line.js';
import { withoutDesktopPrograms } from './desktop-programs.js';
import { followsItsChildren } from './sampling/programs.js';
import { platform } from './platform/index.js';
import type { ProcessInfo } from './platform/process-platform.js';

const LONGEST_CHECK_INTERVAL_MS = 50;
/** How long a launcher gets to end by itself once its children have. */
const LAUNCHER_EXIT_MS = 500;
/** A process that is stuck in the kernel survives even SIGKILL, and must not hold up everything else. */
const GIVE_UP_AFTER_KILL_MS = 2000;

/**
 * A command and all that it started: its group, its session and their descendants. Without a leader, it is all that
 * carries the mark, which finds daemons. A pid alone proves nothing, since the system gives it out again.
 */
export class Family {
  /** Set once `stop` has been called. */
  stopped: Promise<void> | undefined;
  #identity: FamilyIdentity;
  /** Start times by pid. A member that has left the session cannot be traced once its parent is gone. */
  readonly #known = new Map<number, number>();
  #isGone = false;

  constructor(identity: FamilyIdentity) {
    this.#identity = identity;
  }

  get identity(): FamilyIdentity {
    return this.#identity;
  }

  /** A quick test that reads no process table. It sees the process group only, which may be a stranger's by now. */
  get mayHaveMembers(): boolean {
    const { leader } = this.#identity;
    return leader !== undefined && !this.#isGone && sendSignal(-leader, 0);
  }

  noteLeaderExit(): void {
    this.#identity = { ...this.#identity, leaderExitedAt: platform.now() };
  }

  /** Returns whether there was anyone to signal. With 0, that is all it does. */
  signal(signal: NodeJS.Signals | 0): boolean {
    const { leader } = this.#identity;
    const all = this.#findMembers(platform.list());
    if (!all) return this.#signalWithoutTable(signal);
    const members = withoutDesktopPrograms(all, this.#identity);
    // Signalling the group as one also reaches a child that was forked a moment ago.
    const isGroupWhole = all.every((info) => info.group !== leader || members.includes(info));
    const targets = new Set(members.map(({ pid, group }) => (group === leader && isGroupWhole ? -group : pid)));
    for (const target of targets) sendSignal(target, signal);
    return members.length > 0;
  }

  /** Resolves when all are gone. Those that outlast the timeout are killed. */
  stop(signal: NodeJS.Signals, timeoutMs: number): Promise<void> {
    this.stopped ??= this.#signalAndWait(signal, timeoutMs);
    return this.stopped;
  }

  /** Without the programs that it has opened for the user. */
  members(table = platform.list()): ProcessInfo[] {
    return withoutDesktopPrograms(this.#findMembers(table) ?? [], this.#identity);
  }

  async #signalAndWait(signal: NodeJS.Signals, timeoutMs: number): Promise<void> {
    const killAt = performance.now() + timeoutMs;
    const workers = signal !== 'SIGKILL' && this.mayHaveMembers ? this.#withoutLaunchers() : undefined;
    if (workers) await this.#letLaunchersFollow(workers, signal, killAt);
    if (!this.signal(signal)) return;
    // A stopped process handles no signal until it continues.
    this.signal('SIGCONT');
    await waitWhile(() => this.signal(performance.now() >= killAt ? 'SIGKILL' : 0), killAt + GIVE_UP_AFTER_KILL_MS);
  }

  /** Undefined if there are no launchers to spare. */
  #withoutLaunchers(): number[] | undefined {
    const members = this.members();
    if (members.length < 2) return undefined;
    const parents = new Set(members.map(({ parent }) => parent));
    const isSpared = (pid: number): boolean =>
      followsItsChildren(readCommandLine(platform.commandLineOf(pid)), parents.has(pid));
    const workers = members.map(({ pid }) => pid).filter((pid) => !isSpared(pid));
    return workers.length < members.length ? workers : undefined;
  }

  /** npm passes a signal on, so that its server would get it twice, and `go run` dies of it without cleaning up. */
  async #letLaunchersFollow(workers: readonly number[], signal: NodeJS.Signals, killAt: number): Promise<void> {
    for (const pid of workers) sendSignal(pid, signal);
    this.signal('SIGCONT');
    await waitWhile(() => this.members().some(({ pid }) => workers.includes(pid)), killAt);
    await waitWhile(() => this.signal(0), Math.min(killAt, performance.now() + LAUNCHER_EXIT_MS));
  }

  /** The group is surely ours while its leader lives, and for as long as a stop that began then finds it there. */
  #signalWithoutTable(signal: NodeJS.Signals | 0): boolean {
    const { leader, leaderExitedAt } = this.#identity;
    if (leader === undefined) return false;
    const isOurs = leaderExitedAt === undefined || this.stopped !== undefined;
    this.#isGone = !isOurs || !sendSignal(-leader, signal);
    return !this.#isGone;
  }

  /** Undefined if the process table cannot be read. */
  #findMembers(everyone: readonly ProcessInfo[] | undefined): ProcessInfo[] | undefined {
    if (this.#isGone) return [];
    const table = everyone?.filter(({ pid }) => pid !== process.pid);
    if (!table) return undefined;
    const { leader } = this.#identity;
    const founders = leader === undefined ? this.#marked(table) : this.#underLeader(leader, table);
    const members = new Set([...founders, ...table.filter((info) => this.#isKnown(info))]);
    for (const member of members) {
      this.#known.set(member.pid, member.startedAt);
      for (const info of table) if (info.parent === member.pid) members.add(info);
    }
    this.#isGone = members.size === 0 && leader !== undefined;
    return [...members];
  }

  /** A number is not given out while a group or session has it. So if one process under it is ours, all are. */
  #underLeader(leader: number, table: readonly ProcessInfo[]): ProcessInfo[] {
    const { leaderStartedAt, leaderExitedAt = Infinity } = this.#identity;
    const candidates = table.filter(({ pid, group, session }) => [pid, group, session].includes(leader));
    const namesake = candidates.find(({ pid }) => pid === leader);
    if (namesake) {
      const isLeader =
        leaderExitedAt === Infinity && (namesake.startedAt === leaderStartedAt || this.#marked([namesake]).length > 0);
      return isLeader ? candidates : [];
    }
    const isOld = (info: ProcessInfo): boolean => info.startedAt <= leaderExitedAt || this.#isKnown(info);
    return candidates.some(isOld) || this.#marked(candidates).length > 0 ? candidates : [];
  }

  #marked(table: readonly ProcessInfo[]): ProcessInfo[] {
    const { mark } = this.#identity;
    if (mark === undefined || table.length === 0) return [];
    const pids = platform.withMark(
      mark,
      table.map(({ pid }) => pid),
    );
    return table.filter(({ pid }) => pids.includes(pid));
  }

  #isKnown({ pid, startedAt }: ProcessInfo): boolean {
    return this.#known.get(pid) === startedAt;
  }
}

async function waitWhile(isSo: () => boolean, deadline: number): Promise<void> {
  for (let interval = 1; performance.now() < deadline; interval *= 2) {
    await sleep(Math.min(interval, LONGEST_CHECK_INTERVAL_MS));
    if (!isSo()) return;
  }
}

/** A negative target is a process group. Returns whether it was there. */
export function sendSignal(target: number, signal: NodeJS.Signals | 0): boolean {
  const isSent = tolerate(['ESRCH', 'EPERM'], () => process.kill(target, signal)) ?? false;
  if (isSent && signal !== 0) log?.(`signal: ${signal} to ${target < 0 ? 'group' : 'pid'} ${Math.abs(target)}`);
  return isSent;
}
