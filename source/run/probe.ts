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
const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 10;
/** Node's own limit of 16 KiB is less than a dev server may send in preload links and cookies. */
const LARGEST_HEADERS_BYTES = 2 ** 22;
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

/** What a server has answered. A `tcp` connection has no status. */
interface Answer {
  readonly status?: number;
  readonly location?: string;
  readonly cookies?: readonly string[];
}

/**
 * Makes a request and follows its redirects within the origin, or for `tcp` makes one connection. It is `silent` if
 * that is accepted and not answered in time.
 */
export async function probe(address: string, signal: AbortSignal, patienceMs = LONGEST_REQUEST_MS): Promise<Reply> {
  let url = new URL(address);
  const from = (): string => `from ${nameOfAddress(url.href)}`;
  const request = new AbortController();
  const timer = setTimeout(() => request.abort(), patienceMs);
  signal.addEventListener('abort', () => request.abort(), { signal: request.signal });
  const progress = { isConnected: false };
  try {
    // A login or a choice of language sets a cookie, and without it redirects for ever.
    const cookies: string[] = [];
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const answer = await send(url, cookies, request.signal, () => {
        progress.isConnected = true;
      });
      const next = redirectOf(url, answer);
      if (!next) return { state: stateOf(answer), text: `${answer.status ?? 'a connection'} ${from()}` };
      url = next;
      cookies.unshift(...(answer.cookies ?? []));
    }
    return { state: 'bad', text: `over ${MOST_REDIRECTS} redirects from ${nameOfAddress(address)}` };
  } catch (error) {
    if (request.signal.aborted) return { state: progress.isConnected ? 'silent' : 'down', text: `no answer ${from()}` };
    if (isConnectionError(error)) return { state: 'down', text: `no connection to ${nameOfAddress(address)}` };
    return { state: 'bad', text: printable(`${describeError(error).trim()}, ${from()}`) };
  } finally {
    clearTimeout(timer);
    // This closes the connection, so no body is read.
    request.abort();
  }
}

function stateOf({ status }: Answer): Reply['state'] {
  if (status === undefined || status < FIRST_BAD_STATUS) return 'good';
  return NOT_YET.includes(status) ? 'starting' : 'bad';
}

/** trackit connects only to the origin that the user has given it. */
function redirectOf(url: URL, { status = 0, location }: Answer): URL | undefined {
  if (!REDIRECTS.includes(status) || location === undefined || !URL.canParse(location, url.href)) return undefined;
  const next = new URL(location, url);
  if (next.protocol !== url.protocol || next.host !== url.host) return undefined;
  return Object.assign(next, { username: url.username, password: url.password });
}

async function send(url: URL, cookies: readonly string[], signal: AbortSignal, onConnect: () => void): Promise<Answer> {
  const host = url.hostname.replace(IPV6_BRACKETS, '');
  const addresses = LOCALHOST.test(host)
    ? LOCAL_ADDRESSES
    : await (require('node:dns') as typeof Dns).promises.lookup(host, { all: true });
  const lookup: LookupFunction = (_host, _options, callback) => process.nextTick(callback, null, addresses);
  const isLocal = addresses.every(({ address }) => LOOPBACK.test(address));
  // Node gives an address up after 250 ms, even if it has connected while this process stood still. A local one
  // accepts or refuses at once, so it needs no such limit.
  const autoSelectFamilyAttemptTimeout = isLocal ? LONGEST_REQUEST_MS : undefined;
  const route = { host, lookup, autoSelectFamily: true, autoSelectFamilyAttemptTimeout, signal };
  return new Promise((resolve, reject) => {
    if (url.protocol === 'tcp:') {
      connect({ ...route, port: Number(url.port) }, () => resolve({})).on('error', reject);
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
      headers: { accept: '*/*', 'user-agent': 'trackit', ...(cookies.length > 0 && { cookie: cookies.join('; ') }) },
      maxHeaderSize: LARGEST_HEADERS_BYTES,
      // An agent of its own knows no proxy.
      agent: false,
      rejectUnauthorized: !isLocal,
    };
    get(options, (response) => {
      const { statusCode: status, headers } = response.on('error', reject);
      const given = headers['set-cookie']?.map((cookie) => cookie.split(';')[0] ?? '');
      resolve({ status, location: headers.location, cookies: given });
    })
      .on('socket', (socket) => socket.on('connect', onConnect))
      .on('error', reject);
  });
}

/** Any other error comes from a server that is there, such as one with a bad certificate or another protocol. */
function isConnectionError(error: unknown): boolean {
  if (error instanceof AggregateError || errorCode(error) === 'ECONNRESET') return true;
  return isSystemError(error) && errorCode(error) !== 'EPROTO';
}
