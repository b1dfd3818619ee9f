import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { InputError } from '../../messages/errors.js';
import { isUntrusted } from '../../kafka/client/errors.js';
import { RetriableError } from '../../service/remote/backoff.js';
import type { Receipt } from '../../service/service.js';

/** A full queue, a restore, or a proxy whose service is down. */
const PASSING = [429, 502, 503, 504];
/** A live stream of records is never silent for a quarter of this. */
const SILENCE_MS = 60_000;

export type Body = Partial<Receipt> & { error?: { message?: string } };

/** A service's HTTP API. Not through `fetch`, which refuses some ports that the service may listen on. */
export class Endpoint {
  /** Without credentials, and so fit for a log. */
  readonly url: string;
  readonly #token: string | undefined;
  readonly #silenceMs: number;

  /** `silenceMs` is how long the answer to a GET may keep silent. */
  constructor(url: URL, token: string | undefined, silenceMs = SILENCE_MS) {
    this.#silenceMs = silenceMs;
    this.url = url.origin + url.pathname.replace(/\/+$/, '');
    this.#token = token;
  }

  /** A GET, or with a message a POST. It throws for any status but 200 and those that are `expected`. */
  async ask(path: string, message?: Buffer, expected: number[] = []): Promise<IncomingMessage> {
    const request = (this.url.startsWith('https:') ? https : http).request(this.url + path, {
      method: message ? 'POST' : 'GET',
      headers: {
        ...(message && { 'content-type': 'application/json' }),
        ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      },
    });
    if (!message)
      request.setTimeout(this.#silenceMs, () => request.destroy(new Error('it has fallen silent')));
    // Once the response has begun, an error surfaces where that is read.
    request.on('error', () => {});
    request.end(message);
    const [response] = (await once(request, 'response').catch(unreachable)) as [IncomingMessage];
    const { statusCode: status = 0 } = response;
    if (status === 200 || expected.includes(status)) return response;
    throw this.failure(status, await bodyOf(response));
  }

  failure(status: number, { error }: Body): Error {
    const said = `${this.url} answered HTTP ${status}`;
    if (PASSING.includes(status)) return new RetriableError(error?.message ?? `${said}.`);
    if (status === 401) {
      const advice = this.#token ? 'refused the token in' : 'needs a token. Give it in';
      return new InputError(`${this.url} ${advice} BILA_TOKEN or --token-file.`);
    }
    if (error?.message === undefined) return new Error(`${said}, and not as "bila serve" does. Check --url.`);
    return new (status < 500 || status === 501 ? InputError : Error)(`${said}: ${error.message}`);
  }
}

/** Empty unless the body is a JSON object. */
export async function bodyOf(response: IncomingMessage): Promise<Body> {
  const body = await text(response).catch(unreachable);
  try {
    return Object(JSON.parse(body)) as Body;
  } catch {
    return {};
  }
}

export function unreachable(error: NodeJS.ErrnoException): never {
  if (isUntrusted(error)) {
    throw new Error(`The service's certificate is not trusted (${error.message}). See NODE_EXTRA_CA_CERTS.`);
  }
  if (error.code !== 'ECONNREFUSED')
    throw new RetriableError(`The connection failed (${error.message.trim()}).`);
  throw new RetriableError(
    'Nothing listens there. Start "bila serve", or name the service with --url or --brokers.',
  );
}
