import { makeFolder } from './folder.js';
import { startScreen } from './screen.js';
import { freePort, serverSource } from './server.js';

export const SPIN = 'node -e "for (const end = Date.now() + 2500; Date.now() < end; );"';

export async function serving(args, files = {}) {
  const port = await freePort();
  const folder = makeFolder({ 'server.js': serverSource(port, 'one'), ...files });
  const screen = startScreen(folder, args, { env: { TRACKIT_LOG: folder.resolve('../log') } });
  const save = (text, more = '') => folder.write('server.js', serverSource(port, text) + more);
  const expectUp = () => screen.expectStatus(new RegExp(`^ up :${port} (?!.*(?:pending|error))`));
  return { port, folder, screen, save, expectUp };
}

export const WATCHES = `require('fs').watch('.', () => {});`;

/** `sourceOf` takes a port and the text to serve. */
export async function servingSource(sourceOf, args = ['node', 'server.js'], files = {}) {
  const port = await freePort();
  const folder = makeFolder({ 'server.js': sourceOf(port, 'one'), ...files });
  const screen = startScreen(folder, args, { columns: 120 });
  await screen.expectStatus(/^ up /);
  return { port, folder, screen, save: (text) => folder.write('server.js', sourceOf(port, text)) };
}
