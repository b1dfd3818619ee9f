import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { Access } from './access.js';
import type { Grant } from './tokens.js';
import { HttpError } from '../http-error.js';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(address: string): boolean {
  const family = isIP(address);
  return family !== 0 && LOOPBACK.check(address, family === 6 ? 'ipv6' : 'ipv4');
}

export interface GuardOptions {
  /** It may do everything. */
  token?: string;
  tokens?: readonly Grant[];
  /** Whether the server listens on loopback alone. If not, it has a token. */
  loopback: boolean;
  /** Names, besides loopback's, that a request to a loopback server may carry. */
  hosts: readonly string[];
}

/** Says what the caller may do, and throws if it may not call at all. An open route needs no token. */
export type Guard = (headers: IncomingHttpHeaders, open: boolean) => Access;

export function createGuard({ token, tokens = [], loopback, hosts }: GuardOptions): Guard {
  const known = new Map(
    tokens.map((grant) => [digest(grant.token), new Access([grant.scope].flat(), grant.projects)]),
  );
  if (token !== undefined) known.set(digest(token), Access.ALL);
  const withoutToken = known.size > 0 ? Access.NONE : Access.ALL;
  const names = new Set(['localhost', ...hosts.map(hostName)]);
  return (headers, open) => {
    if (known.size > 0) {
      const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
      const access = given === undefined ? undefined : known.get(digest(given));
      // A browser never adds the token by itself, so whoever sends it is no stray page.
      if (access) return access;
      if (!open) {
        const message = given ? 'The token is wrong.' : 'Send the header "Authorization: Bearer <token>".';
        throw new HttpError('unauthorized', message);
      }
    }
    if (!loopback) return withoutToken;
    // A page can point its own domain at 127.0.0.1, and is then of the same origin as the service.
    const name = hostName(headers.host ?? '');
    if (!names.has(name) && !isLoopback(name)) {
      throw new HttpError(
        'forbidden',
        `This service is not known as "${name}". Add the name to allowedHosts.`,
      );
    }
    if (isFromAnotherOrigin(headers, open)) {
      throw new HttpError('forbidden', 'A page from another origin may not use this service.');
    }
    return withoutToken;
  };
}

function isFromAnotherOrigin(headers: IncomingHttpHeaders, open: boolean): boolean {
  const { origin, host } = headers;
  if (origin !== undefined) return origin.replace(/^https?:\/\//, '') !== host?.toLowerCase();
  // An image or a script is fetched with no Origin. A link to the dashboard may be followed from anywhere.
  const site = headers['sec-fetch-site'];
  return (
    (site === 'cross-site' || site === 'same-site') && !(open && headers['sec-fetch-dest'] === 'document')
  );
}

/** A Host header without its port, and without the brackets of IPv6. */
function hostName(host: string): string {
  return host.toLowerCase().replace(/^\[(.*)\](?::\d+)?$|^([^:]*):\d+$/, '$1$2');
}

/** Tokens are looked up by their digests, so that the time taken tells nothing of a token. */
function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
