import { expect } from 'vitest';
import { makeFolder } from './folder.js';
import { configOf } from './program.js';
import { startScreen } from './screen.js';
import { WATCHING_TOOL } from './watching-tool.js';

/** A project of these files, beside a `../tool` that speaks as `tsc --watch` does. */
export function withTool(files = {}) {
  const folder = makeFolder({ source: 'good\n', ...files });
  folder.write('../tool', WATCHING_TOOL, 0o755);
  return folder;
}

/** The same with a config file of these jobs. */
export function projectWith(jobs, source = 'good\n') {
  return withTool({ source, 'trackit.toml': configOf(jobs) });
}

/** On the screen, with an editor that notes what it is given. By default it prints `out` and exits with `status`. */
export function startWithEditor(files, args = ['cat out; exit $(cat status)']) {
  const folder = makeFolder({ 'a.c': '', status: '1', ...files });
  folder.write('../editor', '#!/bin/sh\necho "$@" >> ../opened', 0o755);
  const screen = startScreen(folder, args, { env: { EDITOR: `${folder.parent}/editor` } });
  const expectOpened = (...places) =>
    expect.poll(() => folder.read('../opened').replaceAll(`${folder.path}/`, '')).toBe(`${places.join('\n')}\n`);
  return { folder, screen, expectOpened };
}

/** Shows the file `f`. `save` replaces it, and returns once that has been shown. */
export async function showFile(text, flags = [], options = {}) {
  const folder = makeFolder({ f: text });
  const screen = startScreen(folder, ['-gt.', ...flags, '-c', 'cat f'], { columns: 120, ...options });
  let count = 1;
  await screen.expectStatus('count: 1');
  const save = async (contents) => {
    folder.writeAtomically('f', contents);
    await screen.expectStatus(`count: ${++count}`);
  };
  return { folder, screen, save };
}
