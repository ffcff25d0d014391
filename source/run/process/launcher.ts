import { leakingDescriptors } from '../../support/descriptors.js';
import { lazy } from '../../support/lazy.js';
import { findProgram } from '../../support/paths.js';

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** A pty that is to be its standard input and its controlling terminal. */
  readonly terminalPath?: string;
}

/** Only bash can close a descriptor above 9. With these flags it reads no file and passes on every variable. */
const bash = lazy(() => {
  const path = process.platform === 'linux' ? findProgram('/bin/bash') : undefined;
  return path === undefined ? undefined : [path, '--norc', '-p'];
});

/** The words to spawn. What Node cannot do between fork and exec is done by a shell, which the command then replaces. */
export function launchWords({ program, args, cwd, env, terminalPath }: Launch): string[] {
  const closings = [...leakingDescriptors].flatMap((descriptor) => (bash() ? `${descriptor}<&-` : []));
  // A session's leader gets the first terminal that it opens as its own.
  const redirections = [...closings, ...(terminalPath ? ['0<>"$0"'] : [])];
  // A command that cannot start fails more clearly without the shell.
  if (redirections.length === 0 || findProgram(program, cwd, env['PATH']) === undefined) return [program, ...args];
  const script = `exec ${redirections.join(' ')}; exec "$@"`;
  return [...(bash() ?? ['/bin/sh']), '-c', script, terminalPath ?? 'trackit', program, ...args];
}
