import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import type { NotOwnerError } from '../service/service.js';
import { HttpError } from './http-error.js';

const FORWARDED = 'bila-forwarded';
const PASSED_BACK = ['content-type', 'content-disposition', 'retry-after', 'www-authenticate'];
/** The answer to a POST may wait for a broker, and then for a commit. */
const SILENCE_MS = { GET: 10_000, POST: 60_000 };
/** A long answer may pause while the other instance works, or while its reader does. */
const BODY_SILENCE_MS = 3_600_000;

/** Asks the instance that holds the project, and relays its answer. Failing that, it says where that instance is. */
export async function forward(
  request: IncomingMessage,
  { message, url }: Pick<NotOwnerError, 'message' | 'url'>,
  body?: Uint8Array,
): Promise<Response> {
  const unavailable = (why: string): HttpError => new HttpError('unavailable', `${message} ${why}`, { url });
  // During a rebalance, two instances may each think that the other has the project.
  if (isForwarded(request)) throw unavailable('It is moving. Try again shortly.');

  let answer: IncomingMessage;
  try {
    const base = new URL(url);
    const method = body ? 'POST' : 'GET';
    const { authorization } = request.headers;
    // Not fetch, which would take an id such as ".." for a step up the path.
    const asked = (base.protocol === 'https:' ? https : http).request(base, {
      method,
      path: base.pathname.replace(/\/$/, '') + targetOf(request),
      headers: { [FORWARDED]: '1', ...(authorization && { authorization }) },
      timeout: SILENCE_MS[method],
    });
    asked.on('timeout', () => asked.destroy(new Error('timed out')));
    // An error after the headers reaches the caller through the body.
    asked.on('error', () => {});
    [answer] = (await once(asked.end(body), 'response')) as [IncomingMessage];
    asked.setTimeout(BODY_SILENCE_MS);
  } catch (error) {
    throw unavailable(`That instance did not answer at ${url} (${(error as Error).message}).`);
  }
  const headers = new Headers();
  for (const name of PASSED_BACK) {
    const value = answer.headers[name];
    if (typeof value === 'string') headers.set(name, value);
  }
  return new Response(Readable.toWeb(answer) as ReadableStream, { status: answer.statusCode, headers });
}

/** Whether another instance sent the request on. */
export function isForwarded(request: IncomingMessage): boolean {
  return request.headers[FORWARDED] !== undefined;
}

/** The path and query just as they were sent, less the scheme and host that a proxy may put before them. */
export function targetOf(request: IncomingMessage): string {
  return (request.url ?? '/').replace(/^https?:\/\/[^/?]*/, '');
}
