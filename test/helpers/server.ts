import { createServer } from 'node:net';
import { expect } from 'vitest';

export function freePort() {
  return new Promise((resolve) => {
    const probe = createServer().listen(0, '127.0.0.1', () => {
      const { port } = probe.address();
      probe.close(() => resolve(port));
    });
  });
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
