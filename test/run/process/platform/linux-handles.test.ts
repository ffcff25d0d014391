import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { handlesOf } from '../../../../source/run/process/platform/linux-handles.js';
import { onLinux } from '../../../helpers/program.js';

async function listen() {
  const server = createServer((socket) => socket.end()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return server.address().port;
}

onLinux('all ports are found, over several pages of the table and beside closed connections', async () => {
  const ports = [];
  for (let count = 0; count < 100; count++) {
    ports.push(await listen());
    await once(connect(ports.at(-1), '127.0.0.1').resume(), 'close');
  }
  // The kernel may skip a row when other tests open or close a port between two pages.
  await expect.poll(() => handlesOf([process.pid]).ports).toEqual(expect.arrayContaining(ports));
});
