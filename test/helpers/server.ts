import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';

/** Both ranges lie below the ports that the system gives out by itself. */
const FIRST_CLAIM = 20_000;
const PORT_COUNT = 5000;

function listenOn(port) {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(undefined));
    server.listen(port, '127.0.0.1', () => resolve(server));
  });
}

const close = (server) => new Promise((resolve) => server.close(resolve));

/** A port stays free while its server restarts. So the test holds a twin of it, which keeps all other tests off. */
export async function freePort() {
  for (;;) {
    const twin = FIRST_CLAIM + randomInt(PORT_COUNT);
    const claim = await listenOn(twin);
    if (!claim) continue;
    onTestFinished(() => close(claim));
    const probe = await listenOn(twin + PORT_COUNT);
    if (!probe) continue;
    await close(probe);
    return twin + PORT_COUNT;
  }
}

/** The source of a server that notes each start in `../starts`, and prints nothing that would give it away. */
export function serverSource(port, text) {
  return `require('fs').appendFileSync('../starts', process.pid + '\\n');
require('http').createServer((_, reply) => reply.end('${text}')).listen(${port}, '127.0.0.1');\n`;
}

/** Empty if nothing answers. */
export function pageAt(port, path = '/') {
  return fetch(`http://127.0.0.1:${port}${path}`, { headers: { connection: 'close' } }).then(
    (reply) => reply.text(),
    () => '',
  );
}

export function expectPage(port, text) {
  return expect.poll(() => pageAt(port), { interval: 50 }).toContain(text);
}
