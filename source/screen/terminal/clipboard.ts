import { spawn } from 'node:child_process';
import { rawText } from '../../output/display/plain-text.js';
import type { Output } from '../../output/output.js';
import type { Matches } from '../../output/search/matches.js';
import { withoutLeaks } from '../../support/descriptors.js';
import { inSlices, type Task } from '../../support/slices.js';
import { plural } from '../../support/text.js';

/** It makes 100,000 bytes of Base64, which is the most that several terminals take. */
const LARGEST_CODE_BYTES = 74_994;
const LARGEST_COPY_MIB = 32;
const PATIENCE_MS = 3000;
const AFTER_NEWLINE = /(?<=\n)/;

/** Copies an output, or what a filter shows of it, and says no more than is known about where it went. */
export async function copyOutput(
  output: Output,
  filter: Matches | undefined,
  writeCode: (code: string) => void,
): Promise<string> {
  const text = await inSlices(collectText(output, filter));
  if (!text) return `too large to copy: over ${LARGEST_COPY_MIB} MiB`;
  if (text.length === 0) return 'nothing to copy';
  return copyText(text, plural(filter?.summarise().lines ?? output.lineCount, 'line'), writeCode);
}

/** `name` is how the message that it returns calls the text. */
export async function copyText(text: Buffer, name: string, writeCode: (code: string) => void): Promise<string> {
  const { env, platform } = process;
  // Over SSH, this machine's clipboard is not the user's.
  const programs =
    env['SSH_CONNECTION'] || env['SSH_TTY']
      ? []
      : [
          platform === 'darwin' && 'pbcopy',
          env['WAYLAND_DISPLAY'] && 'wl-copy',
          env['DISPLAY'] && 'xclip -selection clipboard',
          env['DISPLAY'] && 'xsel --input --clipboard',
        ];
  const [isInClipboard, isInTmux] = await Promise.all([
    feedAny(programs, text),
    feedAny(env['TMUX'] ? ['tmux load-buffer -w -', 'tmux load-buffer -'] : [], text),
  ]);
  if (isInClipboard) return `copied ${name}`;
  if (isInTmux) return `copied ${name} to tmux's buffer`;
  if (text.length > LARGEST_CODE_BYTES) return `too large to copy: over ${LARGEST_CODE_BYTES} bytes`;
  writeCode(`\x1b]52;c;${text.toString('base64')}\x07`);
  return `asked the terminal to copy ${name}`;
}

/** Undefined if it is too large. */
function* collectText({ store }: Output, filter: Matches | undefined): Task<Buffer | undefined> {
  const pieces: Buffer[] = [];
  let size = 0;
  for (const block of [...store.blocks]) {
    const shown = filter && new Set(filter.in(block).map(({ line }) => line - block.firstLine));
    const lines = rawText(block).split(AFTER_NEWLINE);
    const piece = Buffer.from(lines.filter((_, index) => shown?.has(index) ?? true).join(''));
    pieces.push(piece);
    size += piece.length;
    if (size > LARGEST_COPY_MIB * 2 ** 20) return undefined;
    yield;
  }
  return Buffer.concat(pieces);
}

async function feedAny(commands: readonly (string | false | undefined)[], text: Buffer): Promise<boolean> {
  for (const command of commands) if (command && (await feed(command.split(' '), text))) return true;
  return false;
}

/** On X11 and Wayland the program stays behind to own the selection, so it gets a session of its own. */
function feed([program = '', ...args]: readonly string[], text: Buffer): Promise<boolean> {
  return new Promise((resolve) => {
    const child = spawn(program, args, {
      stdio: withoutLeaks(['pipe', 'ignore', 'ignore']),
      detached: true,
      timeout: PATIENCE_MS,
    });
    child.on('error', () => resolve(false)).on('exit', (status) => resolve(status === 0));
    child.stdin?.on('error', () => undefined).end(text);
  });
}
