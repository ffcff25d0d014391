// Asks a server's `ready-url`. Node's HTTP client takes long to load, so only a job that has one pays for it.

import type * as Dns from 'node:dns';
import type * as Https from 'node:https';
import { connect, type LookupFunction } from 'node:net';
import type * as QueryString from 'node:querystring';
import { describeError, errorCode, isSystemError } from '../support/errors.js';
import { printable } from '../support/text.js';
import type { Reply } from './schedule/state.js';

/** A first page may take long to compile. */
const LONGEST_REQUEST_MS = 120_000;
/** A proxy gives these for a server that is not there yet, and so does a server that is still starting. */
const NOT_YET = [502, 503, 504];
const FIRST_BAD_STATUS = 400;
const LOCALHOST = /(?:^|\.)localhost$/i;
const LOOPBACK = /^(?:127\.|0\.0\.0\.0$|::1?$)/;
const IPV6_BRACKETS = /^\[|\]$/g;
/** The hosts file often lists only one of the two. */
const LOCAL_ADDRESSES = [
  { address: '127.0.0.1', family: 4 },
  { address: '::1', family: 6 },
];

/** The address without its user and password. */
export function nameOfAddress(address: string): string {
  const { protocol, host, pathname, search } = new URL(address);
  return `${protocol}//${host}${pathname}${search}`;
}

/** Makes one request, or for `tcp` one connection. It is `silent` if that is accepted and not answered in time. */
export async function probe(address: string, signal: AbortSignal, patienceMs = LONGEST_REQUEST_MS): Promise<Reply> {
  const url = new URL(address);
  const from = `from ${nameOfAddress(address)}`;
  const request = new AbortController();
  const timer = setTimeout(() => request.abort(), patienceMs);
  signal.addEventListener('abort', () => request.abort(), { signal: request.signal });
  const progress = { isConnected: false };
  try {
    const status = await send(url, request.signal, () => {
      progress.isConnected = true;
    });
    const text = `${status ?? 'a connection'} ${from}`;
    if (status === undefined || status < FIRST_BAD_STATUS) return { state: 'good', text };
    return { state: NOT_YET.includes(status) ? 'starting' : 'bad', text };
  } catch (error) {
    if (request.signal.aborted) return { state: progress.isConnected ? 'silent' : 'down', text: `no answer ${from}` };
    if (isConnectionError(error)) return { state: 'down', text: `no connection to ${nameOfAddress(address)}` };
    return { state: 'bad', text: printable(`${describeError(error).trim()}, ${from}`) };
  } finally {
    clearTimeout(timer);
    // This closes the connection, so no body is read.
    request.abort();
  }
}

/** Resolves with the status, if the protocol has one. */
async function send(url: URL, signal: AbortSignal, onConnect: () => void): Promise<number | undefined> {
  const host = url.hostname.replace(IPV6_BRACKETS, '');
  const addresses = LOCALHOST.test(host)
    ? LOCAL_ADDRESSES
    : await (require('node:dns') as typeof Dns).promises.lookup(host, { all: true });
  const lookup: LookupFunction = (_host, _options, callback) => process.nextTick(callback, null, addresses);
  const route = { host, lookup, autoSelectFamily: true, signal };
  return new Promise((resolve, reject) => {
    if (url.protocol === 'tcp:') {
      connect({ ...route, port: Number(url.port) }, () => resolve(undefined)).on('error', reject);
      return;
    }
    const { get } = (url.protocol === 'https:' ? require('node:https') : require('node:http')) as typeof Https;
    const { unescape } = require('node:querystring') as typeof QueryString;
    const options = {
      ...route,
      port: url.port,
      path: url.pathname + url.search,
      auth: url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined,
      // A dev server may answer 404 to a client that does not say what it accepts.
      headers: { accept: '*/*', 'user-agent': 'trackit' },
      // An agent of its own knows no proxy.
      agent: false,
      rejectUnauthorized: !addresses.every(({ address }) => LOOPBACK.test(address)),
    };
    get(options, (response) => resolve(response.on('error', reject).statusCode))
      .on('socket', (socket) => socket.on('connect', onConnect))
      .on('error', reject);
  });
}

/** Any other error comes from a server that is there, such as one with a bad certificate or another protocol. */
function isConnectionError(error: unknown): boolean {
  if (error instanceof AggregateError || errorCode(error) === 'ECONNRESET') return true;
  return isSystemError(error) && errorCode(error) !== 'EPROTO';
}
