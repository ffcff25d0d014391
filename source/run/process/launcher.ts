import { leakingDescriptors } from '../../support/descriptors.js';
import { lazy } from '../../support/lazy.js';
import { findProgram, isFile } from '../../support/paths.js';
import { platform } from './platform/index.js';

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  readonly stderr: boolean;
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** A pty that is to be its standard input and its controlling terminal. */
  readonly terminalPath?: string;
  /**
   * Its output is a pty that nobody types to. That need not rewrite line ends, which would take most of a flood's time,
   * nor echo the answers to the command's questions.
   * https://man7.org/linux/man-pages/man3/termios.3.html
   */
  readonly skipsOutputProcessing: boolean;
  /** It is run so often and does so little that a shell in front of it would be much of its cost. */
  readonly isLight?: boolean;
}

/** Only bash can close a descriptor above 9. With these flags it reads no file and passes on every variable. */
const bash = lazy(() => {
  const path = platform.bashPath && findProgram(platform.bashPath);
  return path === undefined ? undefined : [path, '--norc', '-p'];
});

const findStty = lazy(() => ['/bin/stty', '/usr/bin/stty'].find(isFile));

/** What to spawn. What Node cannot do between fork and exec is done by a shell, which the command then replaces. */
export function planLaunch(launch: Launch): { words: string[]; hasStderr: boolean; isEchoOff?: boolean } {
  const { program, args, stderr, cwd, env, terminalPath, skipsOutputProcessing, isLight } = launch;
  if (isLight && terminalPath === undefined) return { words: [program, ...args], hasStderr: stderr };
  const closings = [...leakingDescriptors].flatMap((descriptor) => (bash() ? `${descriptor}<&-` : []));
  // A session's leader gets the first terminal that it opens as its own.
  const redirections = [...closings, ...(terminalPath ? ['0<>"$0"'] : [])];
  const stty = skipsOutputProcessing && !wouldBePurged(env) ? findStty() : undefined;
  const steps = [
    ...(redirections.length > 0 ? [`exec ${redirections.join(' ')}`] : []),
    ...(stty ? [`${stty} -opost -echo <&1 2>&-`] : []),
  ];
  // A command that cannot start fails more clearly without the shell.
  if (steps.length === 0 || findProgram(program, cwd, env['PATH']) === undefined)
    return { words: [program, ...args], hasStderr: stderr };
  // The shell starts without a stderr, or it would complain there about a locale that is not installed.
  const script = [...steps, `exec "$@"${stderr ? ' 2>&1' : ''}`].join('; ');
  return {
    words: [...(bash() ?? ['/bin/sh']), '-c', script, terminalPath ?? 'trackit', program, ...args],
    hasStderr: false,
    isEchoOff: stty !== undefined,
  };
}

/** Speed is not worth a shell that would take variables away from the command. */
function wouldBePurged(env: NodeJS.ProcessEnv): boolean {
  const { purgedPrefix } = platform;
  return purgedPrefix !== undefined && Object.keys(env).some((name) => name.startsWith(purgedPrefix));
}
