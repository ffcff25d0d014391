import { UsageError } from '../support/errors.js';
import { type FlagValues, flags } from './flags.js';
import type { JobSpec } from './job-spec.js';
import { resolveJob } from './resolve-job.js';

/** Of all flags, only those for the screen mean something without a command. The shell is that of `--open`. */
export function flagThatNeedsCommand(values: FlagValues): string | undefined {
  return flags.find(({ name, group }) => name in values && group !== 'The screen' && name !== 'shell')?.name;
}

/** `cat` hands the input on, so that it is read, bounded and ended like any command's output. */
export function pipeJob(values: FlagValues, cwd: string, isPlain: boolean): JobSpec {
  const flag = flagThatNeedsCommand(values);
  if (flag !== undefined) throw new UsageError(`--${flag} needs a command, and trackit is reading its standard input`);
  const fixed = { watch: [], server: false, stdin: true, pty: false, incremental: true };
  const draft = {
    name: 'input',
    command: ['cat'],
    values: { ...values, ...fixed },
    project: cwd,
    cwd,
    readsPipe: true,
  };
  const job = resolveJob(draft, { onTerminal: !isPlain, isPlain, stdin: 'inherited' });
  return {
    ...job,
    command: { ...job.command, label: 'standard input', findsProjectTools: false },
    schedule: { ...job.schedule, once: isPlain },
  };
}
