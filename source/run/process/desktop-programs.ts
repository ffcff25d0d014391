import { basename, resolve } from 'node:path';
import type { FamilyIdentity } from '../../support/guardian.js';
import { isHomeFolder, isWithin } from '../../support/paths.js';
import { platform } from './platform/index.js';
import type { ProcessInfo } from './platform/process-platform.js';

/** Browsers and editors with a window, by their names in the process table, which Linux cuts to 15 characters. */
const DESKTOP_PROGRAM = new RegExp(
  `^(?:${[
    'firefox.*|librewolf.*|waterfox.*|floorp.*|zen(?:-bin)?|(?:x|gnome)-www-brow.*|epiphany|falkon|konqueror|qutebrowser',
    '(?:google[- ])?chrom(?:e|ium).*|brave.*|msedge.*|microsoft[- ]edge.*|opera(?:-.*)?|vivaldi.*|safari',
    'code(?:-insiders|-oss)?|codium|cursor|windsurf|zed(?:-editor)?|sublime_text|gvim|neovide|kate|gedit|gnome-text-edit.*',
    '(?:idea|webstorm|pycharm|phpstorm|goland|clion|rubymine|rider)(?:\\.sh)?',
  ].join('|')})$`,
  'i',
);
/** No person looks at it: it has no window, a test steers it, or it is a part of a browser that has gone. */
const NOT_FOR_A_PERSON =
  /headless|driver\b|--?(?:enable-automation|remote-debugging-p|marionette|juggler-pipe|type=|contentproc)/;

/** The server of tmux, or of a session of screen. */
const MULTIPLEXER = /^(?:tmux(?:: server)?|screen)$/i;
/** A multiplexer starts its first window at once. */
const FIRST_WINDOW_MS = 500;

/**
 * Leaves out the browsers and editors that a command has opened for the user, as `vite --open` does, and all that they
 * have started. The user may have other work in them, and so they may in a multiplexer that has got more windows. The
 * command itself is never left out.
 */
export function withoutDesktopPrograms(
  members: readonly ProcessInfo[],
  { leader, folder }: FamilyIdentity,
): ProcessInfo[] {
  const isNamed = ({ name }: ProcessInfo): boolean => DESKTOP_PROGRAM.test(name);
  const isOutermost = ({ parent }: ProcessInfo): boolean =>
    !members.some((other) => other.pid === parent && isNamed(other));
  const isForUser = ({ pid, name }: ProcessInfo): boolean => {
    const words = pid === leader ? [] : platform.commandLineOf(pid);
    const path = words.find((word) => basename(word).startsWith(name)) ?? '';
    return pid !== leader && !NOT_FOR_A_PERSON.test(words.join(' ')) && !isOwnProgram(path, folder);
  };
  const hasOtherWindows = ({ pid, name, startedAt }: ProcessInfo): boolean => {
    const windows = pid !== leader && MULTIPLEXER.test(name) ? members.filter(({ parent }) => parent === pid) : [];
    return windows.length > 1 || windows.some((window) => window.startedAt > startedAt + FIRST_WINDOW_MS);
  };
  const opened = members.filter(isNamed).filter(isOutermost).filter(isForUser);
  const spared = new Set([...opened, ...members.filter(hasOtherWindows)]);
  for (const { pid } of spared) for (const other of members) if (other.parent === pid) spared.add(other);
  return members.filter((member) => !spared.has(member));
}

/** A project may have a program of the same name as an editor. `go run` builds it in a temporary folder. */
function isOwnProgram(path: string, folder: string | undefined): boolean {
  if (folder === undefined || isHomeFolder(folder) || !path.includes('/')) return false;
  return isWithin(folder, resolve(folder, path)) || path.includes('/go-build');
}
