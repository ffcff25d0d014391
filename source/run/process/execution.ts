import { type ChildProcess, spawn } from 'node:child_process';
import type { CommandSpec } from '../../options/job-spec.js';
import { withoutLeaks } from '../../support/descriptors.js';
import { describeError, errorCode, UsageError } from '../../support/errors.js';
import { isFolder } from '../../support/paths.js';
import { DEFAULT_SIZE, type Size } from '../../support/size.js';
import { printable } from '../../support/text.js';
import type { Sink } from './channel-reader.js';
import { prepareEnvironment, type RunContext } from './environment.js';
import { type Channel, openPipe, openPty } from './channel.js';
import { Family } from './family.js';
import { withoutTerminalCodes } from './hidden-pty.js';
import { planLaunch } from './launcher.js';
import { withoutAddedReturns } from './line-ends.js';
import { platform } from './platform/index.js';
import { openInput } from './standard-input.js';

export interface Exit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
}

/** One run of a command. */
export interface Execution {
  readonly family: Family;
  /**
   * Resolves when the command has exited and its output has been delivered. Background children do not delay it.
   * Node's `close` would wait for them: https://nodejs.org/api/child_process.html#event-close
   */
  readonly exited: Promise<Exit>;
  resize(size: Size): void;
  /** Returns how many of the bytes its terminal has taken as typed. */
  type(bytes: Buffer): number;
  /** Answers a question that it has put to its terminal, unless the answer would show as output. */
  answer(text: string): void;
}

/** A command that cannot start ends as it would in a shell: with a message, and status 127 or 126. */
export function execute(command: CommandSpec, context: RunContext, sink: Sink): Execution {
  let channel: Channel | undefined;
  let family = new Family({});
  let takesAnswers = false;
  const run = async (): Promise<Exit> => {
    try {
      channel = openChannel(command, context, sink);
      const { child, isEchoOff } = start(command, context, channel);
      takesAnswers = isEchoOff || command.stdin === 'keyboard';
      family = new Family({
        leader: child.pid,
        leaderStartedAt: platform.find(child.pid ?? 0)?.startedAt,
        mark: context.mark,
        folder: command.cwd,
      });
      const exit = await exitOf(child, channel);
      family.noteLeaderExit();
      return exit;
    } catch (error) {
      if (!(error instanceof UsageError) && errorCode(error) === undefined) throw error;
      void sink(Buffer.from(`trackit: ${printable(describeFailure(command, error))}\n`));
      return { code: errorCode(error) === 'ENOENT' ? 127 : 126, signal: null };
    } finally {
      // What the others print while they are being stopped is the run's output too.
      await family.stopped;
      channel?.finish();
      channel = undefined;
    }
  };
  const exited = run();
  const resize = (size: Size): void => {
    if (channel?.terminalPath === undefined) return;
    channel.resize(size);
    // The kernel tells a command only about its controlling terminal.
    if (command.stdin !== 'keyboard') family.signal('SIGWINCH');
  };
  const answer = (text: string): void => {
    if (takesAnswers) channel?.type(Buffer.from(text));
  };
  return { family, exited, resize, answer, type: (bytes) => channel?.type(bytes) ?? bytes.length };
}

function openChannel(command: CommandSpec, { size = DEFAULT_SIZE, isLight }: RunContext, sink: Sink): Channel {
  const { pty, isPtyHidden, isOnScreen, stdin } = command;
  if (!pty && stdin !== 'keyboard') return openPipe(sink);
  const ptySink = isLight && isOnScreen && stdin !== 'keyboard' ? withoutAddedReturns(sink) : sink;
  return openPty(size, isPtyHidden ? withoutTerminalCodes(sink) : ptySink) ?? openPipe(sink);
}

function start(
  command: CommandSpec,
  context: RunContext,
  channel: Channel,
): { child: ChildProcess; isEchoOff: boolean } {
  const env = prepareEnvironment(command, context, channel.terminalPath !== undefined);
  const terminalPath = command.stdin === 'keyboard' ? channel.terminalPath : undefined;
  const input = terminalPath === undefined ? openInput(command.stdin) : 'ignore';
  const skipsOutputProcessing = command.isOnScreen && channel.terminalPath !== terminalPath;
  const {
    words,
    hasStderr,
    isEchoOff = false,
  } = planLaunch({ ...command, env, terminalPath, skipsOutputProcessing, isLight: context.isLight });
  const [file = '', ...args] = words;
  const child = spawn(file, args, {
    cwd: command.cwd,
    env,
    stdio: withoutLeaks([input, channel.writeEnd, hasStderr ? channel.writeEnd : 'ignore']),
    // In a session of its own, it can be signalled as a group and cannot open the user's terminal.
    detached: true,
  });
  return { child, isEchoOff };
}

/**
 * Node has no name for a real-time signal, and reports a death by one as exit 0. A dying command closes its output
 * before Node waits for it, and in between the system still tells the signal.
 * https://man7.org/linux/man-pages/man7/signal.7.html
 */
function exitOf(child: ChildProcess, channel: Channel): Promise<Exit> {
  let fatalSignal: number | undefined;
  const { pid } = child;
  const { fatalSignalOf } = platform;
  if (fatalSignalOf && pid !== undefined) {
    channel.handOver(() => {
      if (child.exitCode === null && child.signalCode === null) fatalSignal = fatalSignalOf(pid);
    });
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (code, signal) => resolve({ code: code === 0 && fatalSignal ? 128 + fatalSignal : code, signal }));
  });
}

function describeFailure({ program, cwd }: CommandSpec, error: unknown): string {
  if (!isFolder(cwd)) return `${cwd}: the working folder does not exist`;
  if (error instanceof UsageError) return error.message;
  return `${program}: ${errorCode(error) === 'ENOENT' ? 'command not found' : describeError(error)}`;
}
