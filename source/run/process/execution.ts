import { type ChildProcess, spawn } from 'node:child_process';
import type { CommandSpec } from '../../options/job-spec.js';
import { withoutLeaks } from '../../support/descriptors.js';
import { attempt, describeError, errorCode, UsageError } from '../../support/errors.js';
import { isFolder } from '../../support/paths.js';
import { DEFAULT_SIZE, type Size } from '../../support/size.js';
import { printable } from '../../support/text.js';
import { prepareEnvironment, type RunContext } from './environment.js';
import { type Channel, openPipe, openPty, type Sink } from './channel.js';
import { Family } from './family.js';
import { planLaunch } from './launcher.js';
import { openInput } from './standard-input.js';

export interface Exit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
}

/** One run of a command. */
export interface Execution {
  readonly family: Family;
  /** Resolves when the command has exited and its output has been delivered. Background children do not delay it. */
  readonly exited: Promise<Exit>;
  resize(size: Size): void;
  /** Returns how many of the bytes its terminal has taken as typed. */
  type(bytes: Buffer): number;
}

/** A command that cannot start ends as it would in a shell: with a message, and status 127 or 126. */
export function execute(command: CommandSpec, context: Omit<RunContext, 'onPty'>, sink: Sink): Execution {
  let channel: Channel | undefined;
  let child: ChildProcess | undefined;
  const exited = new Promise<Exit>((resolve, reject) => {
    const wantsPty = command.pty || command.stdin === 'keyboard';
    channel = (wantsPty ? attempt(() => openPty(context.size ?? DEFAULT_SIZE, sink)) : undefined) ?? openPipe(sink);
    const env = prepareEnvironment(command, { ...context, onPty: channel.terminalPath !== undefined });
    const terminalPath = command.stdin === 'keyboard' ? channel.terminalPath : undefined;
    const input = terminalPath === undefined ? openInput(command.stdin) : 'ignore';
    const {
      words: [file = '', ...args],
      hasStderr,
    } = planLaunch({
      ...command,
      env,
      terminalPath,
      skipsOutputProcessing: command.isOnScreen && channel.terminalPath !== terminalPath,
    });
    child = spawn(file, args, {
      cwd: command.cwd,
      env,
      stdio: withoutLeaks([input, channel.writeEnd, hasStderr ? channel.writeEnd : 'ignore']),
      // In a session of its own, it can be signalled as a group and cannot open the user's terminal.
      detached: true,
    });
    child.on('exit', (code, signal) => resolve({ code, signal })).on('error', reject);
  })
    .catch((error: unknown): Exit => {
      void sink(Buffer.from(`trackit: ${printable(describeFailure(command, error))}\n`));
      return { code: errorCode(error) === 'ENOENT' ? 127 : 126, signal: null };
    })
    .finally(async () => {
      // What the others print while they are being stopped is the run's output too.
      await family.stopped;
      channel?.finish();
      channel = undefined;
    });
  const family: Family = new Family({ leader: child?.pid });
  const resize = (size: Size): void => {
    if (channel?.terminalPath === undefined) return;
    channel.resize(size);
    // The kernel tells a command only about its controlling terminal.
    if (command.stdin !== 'keyboard') family.signal('SIGWINCH');
  };
  return { family, exited, resize, type: (bytes) => channel?.type(bytes) ?? bytes.length };
}

function describeFailure({ program, cwd }: CommandSpec, error: unknown): string {
  if (!isFolder(cwd)) return `${cwd}: the working folder does not exist`;
  if (error instanceof UsageError) return error.message;
  return `${program}: ${errorCode(error) === 'ENOENT' ? 'command not found' : describeError(error)}`;
}
