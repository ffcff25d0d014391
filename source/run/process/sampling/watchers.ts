import type { Build } from '../../schedule/observation.js';
import { type CommandLine, readCommandLine } from '../command-line.js';
import { platform } from '../platform/index.js';
import type { Handles, ProcessInfo } from '../platform/process-platform.js';
import { isKnownWatcher } from './programs.js';

/** Tells which of a run's processes watch files. */
export class Watchers {
  /** On macOS each command line costs a process. */
  #commandLines = new Map<number, CommandLine>();

  /** It is for a command that has settled, since a new process has its parent's command line for a moment. */
  isAnyKnown(members: readonly ProcessInfo[], steps: readonly string[]): boolean {
    this.#commandLines = new Map(members.map(({ pid }) => [pid, this.#withArguments(this.#commandLineOf(pid), steps)]));
    return [...this.#commandLines.values()].some(isKnownWatcher);
  }

  /** A process that began after the save has no need to watch. `savedAt` is by the clock of the process table. */
  hasUnwatchedPort(members: readonly ProcessInfo[], all: Handles, builds: readonly Build[], savedAt: number): boolean {
    const isWatcher = (pid: number): boolean => {
      const line = this.#commandLineOf(pid);
      if (isKnownWatcher(line) || builds.some(({ tool }) => tool.command.test(line.text))) return true;
      return all.watchedInodes.length > 0 && platform.handlesOf([pid]).watchedInodes.length > 0;
    };
    const upToDate = members.filter(({ pid, startedAt }) => startedAt >= savedAt || isWatcher(pid));
    const watched = new Set(upToDate.map(({ pid }) => pid));
    for (const pid of watched) for (const member of members) if (member.parent === pid) watched.add(member.pid);
    const watchedPorts = watched.size > 0 ? platform.handlesOf([...watched]).ports : [];
    return all.ports.some((port) => !watchedPorts.includes(port));
  }

  /** webpack hides its arguments behind a title, but the command's text has them. */
  #withArguments(line: CommandLine, steps: readonly string[]): CommandLine {
    const step = line.words.length === 1 ? steps.find((text) => text.startsWith(`${line.text} `)) : undefined;
    return step === undefined ? line : readCommandLine(step.split(' '));
  }

  #commandLineOf(pid: number): CommandLine {
    return this.#commandLines.get(pid) ?? readCommandLine(platform.commandLineOf(pid));
  }
}
