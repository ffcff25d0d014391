import { type ChildProcess, spawn } from 'node:child_process';
import type { CommandSpec } from '../../options/job-spec.js';
import { attempt, describeError, errorCode } from '../../support/errors.js';
import { isFolder } from '../../support/paths.js';
import { DEFAULT_SIZE, type Size } from '../../support/size.js';
import { printable } from '../../support/text.js';
import { prepareEnvironment, type RunContext } from './environment.js';
import { type Channel, openPipe, openPty, type Sink } from './channel.js';
import { Family } from './family.js';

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
}

/** A command that cannot start ends as it would in a shell: with a message, and status 127 or 126. */
export function execute(command: CommandSpec, context: Omit<RunContext, 'onPty'>, sink: Sink): Execution {
  let channel: Channel | undefined;
  let child: ChildProcess | undefined;
  const exited = new Promise<Exit>((resolve, reject) => {
    channel = (command.pty ? attempt(() => openPty(context.size ?? DEFAULT_SIZE, sink)) : undefined) ?? openPipe(sink);
    child = spawn(command.program, command.args, {
      cwd: command.cwd,
      env: prepareEnvironment(command, { ...context, onPty: channel.isPty }),
      stdio: ['ignore', channel.writeEnd, command.stderr ? channel.writeEnd : 'ignore'],
      // In a session of its own, it can be signalled as a group and cannot open the user's terminal.
      detached: true,
    });
    child.on('exit', (code, signal) => resolve({ code, signal })).on('error', reject);
  })
    .catch((error: unknown): Exit => {
      void sink(Buffer.from(`trackit: ${printable(describeFailure(command, error))}\n`));
      return { code: errorCode(error) === 'ENOENT' ? 127 : 126, signal: null };
    })
    .finally(() => {
      channel?.finish();
      channel = undefined;
    });
  const family = new Family({ leader: child?.pid });
  const resize = (size: Size): void => {
    if (!channel?.isPty) return;
    channel.resize(size);
    // The pty is not the command's controlling terminal, so the kernel does not tell it.
    family.signal('SIGWINCH');
  };
  return { family, exited, resize };
}

function describeFailure({ program, cwd }: CommandSpec, error: unknown): string {
  if (!isFolder(cwd)) return `${cwd}: the working folder is gone`;
  return `${program}: ${errorCode(error) === 'ENOENT' ? 'command not found' : describeError(error)}`;
}
