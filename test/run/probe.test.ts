import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { networkInterfaces } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { probe } from '../../source/run/probe.js';
import { sleepBlocking } from '../../source/support/timers.js';
import { freePort } from '../helpers/server.js';

const pem = readFileSync(new URL('self-signed.pem', import.meta.url));
const addresses = Object.values(networkInterfaces()).flat();
const outerAddress = addresses.find(({ internal, family }) => !internal && family === 'IPv4')?.address;
const ask = (address, patienceMs) => probe(address, new AbortController().signal, patienceMs);
const secureServer = () => https.createServer({ key: pem, cert: pem }, (_, reply) => reply.end());

function listen(server, host = '127.0.0.1') {
  onTestFinished(() => void server.close());
  return new Promise((resolve) => server.listen(0, host, () => resolve(server.address().port)));
}

test.each([
  [200, 'good'],
  [302, 'good'],
  [399, 'good'],
  [400, 'bad'],
  [404, 'bad'],
  [500, 'bad'],
  [502, 'starting'],
  [503, 'starting'],
  [504, 'starting'],
  [505, 'bad'],
])('status %d is %s, after one request whose endless body is not read', async (status, state) => {
  const closed = [];
  const server = http.createServer((request, reply) => {
    reply.writeHead(status, { location: 'http://localhost:1/' }).write('a start');
    reply.on('close', () => closed.push(request.url));
  });
  const address = `http://127.0.0.1:${await listen(server)}/health?deep=1`;
  expect(await ask(address)).toEqual({ state, text: `${status} from ${address}` });
  await expect.poll(() => closed).toEqual(['/health?deep=1']);
});

test.each(['http', 'https', 'tcp'])('%s is down while nothing listens', async (scheme) => {
  expect((await ask(`${scheme}://localhost:${await freePort()}`)).state).toBe('down');
});

test.each(addresses.filter(({ internal }) => internal).map(({ address }) => address))(
  'localhost finds %s',
  async (host) => {
    const port = await listen(
      http.createServer((_, reply) => reply.end()),
      host,
    );
    const literal = host.includes(':') ? `[${host}]` : host;
    for (const start of ['http://localhost', 'tcp://localhost', 'http://shop.localhost', `http://${literal}`])
      expect((await ask(`${start}:${port}`)).state).toBe('good');
  },
);

test('a password is sent, and not told', async () => {
  const seen = [];
  const port = await listen(
    http.createServer(({ headers }, reply) => reply.end(void seen.push(headers.authorization))),
  );
  expect((await ask(`http://ada:s%40cret100%@localhost:${port}/@a`)).text).toBe(`200 from http://localhost:${port}/@a`);
  expect(seen).toEqual([`Basic ${btoa('ada:s@cret100%')}`]);
});

test('a self-signed certificate is accepted on the loopback address', async () => {
  expect((await ask(`https://localhost:${await listen(secureServer())}`)).state).toBe('good');
});

test.runIf(outerAddress)("and not on this machine's outer one", async () => {
  const reply = await ask(`https://${outerAddress}:${await listen(secureServer(), outerAddress)}`);
  expect(reply).toEqual({ state: 'bad', text: expect.stringContaining('self-signed') });
});

test.each([
  ['is silent', 'http', (socket) => socket.resume(), 'silent'],
  ['hangs up', 'http', (socket) => socket.destroy(), 'down'],
  ['speaks no HTTP', 'http', (socket) => socket.resume().end('-ERR unknown\r\n'), 'bad'],
  ['speaks no TLS', 'https', (socket) => socket.resume().end('HTTP/1.1 400 Bad Request\r\n\r\n'), 'bad'],
])('a server that %s', async (_, scheme, onConnection, state) => {
  const port = await listen(net.createServer((socket) => onConnection(socket.on('error', () => {}))));
  expect((await ask(`${scheme}://localhost:${port}`, state === 'silent' ? 1000 : undefined)).state).toBe(state);
});

test.each([
  ['/hop/3/200', 'good', '200 from ORIGIN/hop/0/200'],
  ['/hop/1/500', 'bad', '500 from ORIGIN/hop/0/500'],
  ['/hop/10/503', 'starting', '503 from ORIGIN/hop/0/503'],
  ['/hop/11/200', 'bad', 'over 10 redirects from ORIGIN/hop/11/200'],
  ['/login', 'good', '200 from ORIGIN/login'],
  ['/large', 'good', '200 from ORIGIN/large'],
])('%s is %s: %s', async (path, state, text) => {
  const server = http.createServer(({ url, headers }, reply) => {
    const [, kind, hops, status] = url.split('/');
    if (kind === 'large') reply.writeHead(200, { link: 'x'.repeat(100_000) });
    else if (kind === 'login')
      reply.writeHead(headers.cookie === 'a=1' ? 200 : 307, { location: url, 'set-cookie': 'a=1; Path=/' });
    else reply.writeHead(hops > 0 ? 302 : Number(status), { location: `/hop/${hops - 1}/${status}` });
    reply.end();
  });
  const origin = `http://127.0.0.1:${await listen(server)}`;
  expect(await ask(origin + path)).toEqual({ state, text: text.replace('ORIGIN', origin) });
});

test('a redirect to another origin is not followed', async () => {
  const seen = [];
  const other = await listen(net.createServer((socket) => seen.push(socket.destroy())));
  const server = http.createServer((_, reply) => reply.writeHead(302, { location: `//127.0.0.1:${other}/` }).end());
  expect([(await ask(`http://127.0.0.1:${await listen(server)}`)).state, seen]).toEqual(['good', []]);
});

test.each(['http', 'tcp'])('a %s server is found although trackit stands still as it connects', async (scheme) => {
  const asked = ask(`${scheme}://localhost:${await listen(http.createServer((_, reply) => reply.end()))}`);
  // The connection is begun within a few ticks, and its success cannot be noticed before this turn ends.
  for (let tick = 0; tick < 10; tick++) await new Promise(process.nextTick);
  sleepBlocking(600);
  expect((await asked).state).toBe('good');
});
