import { type ChildProcess, spawn } from 'node:child_process';
import type { Place } from '../../output/problems/problem.js';
import { platform } from '../../run/process/platform/index.js';
import { withoutLeaks } from '../../support/descriptors.js';
import { guard } from '../../support/guardian.js';
import { editorCommand } from './editor-command.js';

const EDITOR_GRACE_MS = 3000;
const NOT_FOUND = 127;

/** Runs the user's editor on the terminal. `onDone` gets a message if it has failed. */
export function startEditor(
  place: Place,
  inputFd: number | undefined,
  onDone: (complaint: string | undefined) => void,
): ChildProcess {
  const [program, ...args] = editorCommand(place, process.env);
  const editor = spawn(program, args, { stdio: withoutLeaks([inputFd ?? 'ignore', 1, 1]) });
  const release =
    editor.pid === undefined
      ? undefined
      : guard({
          leader: editor.pid,
          leaderStartedAt: platform.find(editor.pid)?.startedAt,
          signal: 'SIGTERM',
          timeoutMs: EDITOR_GRACE_MS,
        });
  const end = (status: number | null): void => {
    release?.();
    if (status === 0) onDone(undefined);
    else onDone(status === NOT_FOUND ? 'no editor found: set EDITOR' : 'the editor failed');
  };
  return editor.on('exit', end).on('error', () => end(null));
}
