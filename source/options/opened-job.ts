import type { JobSpec } from './job-spec.js';
import type { FlagValues } from './flags.js';
import { resolveJob } from './resolve-job.js';

/** What a row opens. */
export interface OpenedCommand {
  readonly label: string;
  /** Text for the shell, or a program and its arguments. */
  readonly command: string | readonly string[];
  /** What the shell gets as `"$1"`, `"$2"` and so on. */
  readonly parameters?: readonly string[];
  readonly values: FlagValues;
  readonly cwd: string;
}

/** A job that runs once, in the surroundings of the job whose row has opened it. */
export function openedJob(parent: JobSpec, { label, command, parameters, values, cwd }: OpenedCommand): JobSpec {
  const draft = { name: label, command, values: { ...values, server: false }, project: cwd, cwd };
  const job = resolveJob(draft, { onTerminal: true, isPlain: false, stdin: 'keyboard' });
  const { env, envFiles, stopSignal, stopTimeoutMs } = parent.command;
  const args = parameters ? [...job.command.args, 'trackit', ...parameters] : job.command.args;
  return {
    ...job,
    command: { ...job.command, args, label, env, envFiles, stopSignal, stopTimeoutMs, gitView: undefined },
    watch: { roots: [], git: job.watch.git },
    schedule: { ...job.schedule, restartPolicy: 'never' },
    display: { ...job.display, opens: undefined, maxOutputBytes: parent.display.maxOutputBytes },
  };
}
