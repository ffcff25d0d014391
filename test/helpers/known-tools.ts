import { expect } from 'vitest';
import { makeFolder } from './folder.js';
import { ask, startPlain, VITE } from './program.js';
import { freePort } from './server.js';

export const TSCONFIG = JSON.stringify({
  compilerOptions: { noEmit: true, lib: ['es5'], types: [], skipLibCheck: true },
});
export const GOOD = 'export const n: number = 1;\n';
export const BAD = 'export const n: number = "one";\n';

export async function viteCommand() {
  return `${VITE} --host 127.0.0.1 --port ${await freePort()}`;
}

/** Starts trackit, and returns once its command has passed. */
export async function passing(files, args) {
  const folder = makeFolder({ '.gitignore': 'dist\nnode_modules\n', ...files });
  const run = startPlain(folder, args);
  await expect.poll(() => run.stderr).toMatch(/success|: up/);
  expect((await ask(folder)).status).toBe(0);
  return folder;
}

export async function statusAfter(folder, files) {
  for (const [name, text] of Object.entries(files)) folder.write(name, text);
  return (await ask(folder)).status;
}
