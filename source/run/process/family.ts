import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../../support/errors.js';
import { inherited, listProcesses, type ProcessInfo } from './process-table.js';

const LONGEST_CHECK_INTERVAL_MS = 50;
/** A process that is stuck in the kernel survives even SIGKILL, and must not hold up everything else. */
const GIVE_UP_AFTER_KILL_MS = 2000;

/** A command and all that it started: its session, their descendants, and whatever carries its mark. */
export class Family {
  /** Set once `stop` has been called. */
  stopped: Promise<void> | undefined;
  readonly leader: number | undefined;
  readonly #mark: string | undefined;
  /** Members are remembered, because one that left the session cannot be traced once its parent is gone. */
  readonly #known = new Map<number, string>();
  #isGone = false;

  /** `mark` is text in the environment. It finds daemons, which keep no other tie to the command. */
  constructor({ leader, mark }: { leader?: number; mark?: string }) {
    this.leader = leader;
    this.#mark = mark;
  }

  /** A quick test that reads no process table, and so sees the process group only. */
  get mayHaveMembers(): boolean {
    const leader = this.leader;
    return leader !== undefined && !this.#isGone && (attempt(() => process.kill(-leader, 0)) ?? false);
  }

  /** Returns whether there was anyone to signal. */
  signal(signal: NodeJS.Signals): boolean {
    const members = this.members();
    const leader = this.leader;
    // Signalling the group as one also reaches a child that was forked a moment ago.
    if (members.some(({ group }) => group === leader)) attempt(() => process.kill(-(leader ?? NaN), signal));
    for (const { pid, group } of members) if (group !== leader) attempt(() => process.kill(pid, signal));
    return members.length > 0;
  }

  /** Resolves when all are gone. Those that outlast the timeout are killed. */
  stop(signal: NodeJS.Signals, timeoutMs: number): Promise<void> {
    return (this.stopped ??= this.#signalAndWait(signal, timeoutMs));
  }

  members(): ProcessInfo[] {
    if (this.#isGone) return [];
    const table = listProcesses().filter(({ pid }) => pid !== process.pid);
    const members = new Set(table.filter((info) => this.#belongs(info)));
    for (const member of members) {
      this.#known.set(member.pid, member.startedAt);
      for (const info of table) if (info.parent === member.pid) members.add(info);
    }
    // From here on the leader's number may be given to a stranger.
    this.#isGone = members.size === 0 && this.#mark === undefined;
    return [...members];
  }

  async #signalAndWait(signal: NodeJS.Signals, timeoutMs: number): Promise<void> {
    if (!this.signal(signal)) return;
    // A stopped process handles no signal until it continues.
    this.signal('SIGCONT');
    const killAt = performance.now() + timeoutMs;
    for (let interval = 1; performance.now() < killAt + GIVE_UP_AFTER_KILL_MS; interval *= 2) {
      await sleep(Math.min(interval, LONGEST_CHECK_INTERVAL_MS));
      if (performance.now() >= killAt ? !this.signal('SIGKILL') : this.members().length === 0) return;
    }
  }

  #belongs({ pid, group, session, startedAt }: ProcessInfo): boolean {
    if ([pid, group, session].includes(this.leader ?? NaN) || this.#known.get(pid) === startedAt) return true;
    return this.#mark !== undefined && inherited(pid, this.#mark);
  }
}
