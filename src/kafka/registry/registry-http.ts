import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, StopError } from '../../messages/errors.js';
import type { Log } from '../../service/log.js';
import { isUntrusted } from '../client/errors.js';
import { readPem } from '../client/security.js';
import type { ClientSettings } from '../client/settings.js';

const MEDIA_TYPE = 'application/vnd.schemaregistry.v1+json';
const TIMEOUT_MS = 15_000;
const ANSWER_BYTES = 8 * 1024 * 1024;
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 3000;
const REMINDER_MS = 30_000;

export interface RegistryAnswer {
  status: number;
  /** Empty unless the body was a JSON object. */
  body: Record<string, unknown>;
}

type Request = [path: string, body?: object];

/** Requests to a schema registry, repeated until it answers. */
export class RegistryHttp {
  /** Without credentials, and so fit for a log. */
  readonly url: string;
  readonly #auth: string | undefined;
  readonly #ca: string | undefined;
  readonly #log: Log;
  readonly #signal: AbortSignal | undefined;
  /** The last request that was answered with 200. Each can be repeated to no effect. */
  #granted?: Request;

  constructor(address: string, settings: ClientSettings, log: Log, signal?: AbortSignal) {
    const url = new URL(address);
    const username = settings.registryUsername ?? unescape(url.username);
    const password = settings.registryPassword ?? unescape(url.password);
    if (password && !username) throw new InputError("The registry's password needs --registry-username.");
    this.url = url.origin + url.pathname.replace(/\/+$/, '');
    this.#auth = username ? `${username}:${password}` : undefined;
    this.#ca = readPem(settings, 'registryCaFile');
    this.#log = log;
    this.#signal = signal;
  }

  /**
   * Asks until `read` makes something of an answer. An answer that it does not recognise may come from a proxy
   * in front of a registry that is down, so that is waited out too. A stop rejects with the signal's reason.
   */
  async ask<T>(
    path: string,
    body: object | undefined,
    read: (answer: RegistryAnswer) => T | undefined,
  ): Promise<T> {
    let warnedAt = -Infinity;
    for (let wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
      const answer = await this.#send(path, body).catch((error: Error) => error);
      this.#signal?.throwIfAborted();
      const result = answer instanceof Error ? undefined : read(answer);
      if (result === undefined) this.#checkTrust(answer);
      else {
        if (!(answer instanceof Error) && answer.status === 200) this.#granted = [path, body];
        if (warnedAt > 0) this.#log.info({ registry: this.url }, 'The schema registry answers again.');
        return result;
      }
      if (Date.now() - warnedAt > REMINDER_MS) {
        warnedAt = Date.now();
        this.#log.warn({ registry: this.url, cause: describe(answer) }, 'Waiting for the schema registry.');
      }
      await sleep(wait, undefined, { signal: this.#signal }).catch(() => this.#signal?.throwIfAborted());
    }
  }

  /** Waits until the registry grants this user something. Throws `StopError` if it forbids all that is tried. */
  async requireAccess(): Promise<void> {
    const requests: Request[] = [['/schemas/types'], ['/subjects']];
    if (this.#granted) requests.unshift(this.#granted);
    for (;;) {
      const statuses: number[] = [];
      for (const [path, body] of requests) {
        const status = await this.ask(path, body, ({ status }) =>
          [200, 403, 404].includes(status) ? status : undefined,
        );
        if (status === 200) return;
        statuses.push(status);
      }
      if (statuses.includes(403)) this.#checkTrust({ status: 403, body: {} });
      this.#log.warn(
        { registry: this.url, cause: describe({ status: 404, body: {} }) },
        'Waiting for the schema registry.',
      );
      await sleep(REMINDER_MS, undefined, { signal: this.#signal }).catch(() =>
        this.#signal?.throwIfAborted(),
      );
    }
  }

  #checkTrust(answer: RegistryAnswer | Error): void {
    if (answer instanceof Error) {
      if (!isUntrusted(answer)) return;
      throw new StopError(
        `The certificate of the schema registry at ${this.url} is not trusted (${answer.message}). ` +
          'Give the certificate of its authority with --registry-ca-file.',
      );
    }
    if (answer.status !== 401 && answer.status !== 403) return;
    throw new StopError(
      `The schema registry at ${this.url} refused access (HTTP ${answer.status}). ` +
        'Check --registry-username and BILA_REGISTRY_PASSWORD, and what that user may do.',
    );
  }

  /** Not `fetch`, which takes no certificate authority of its own. */
  async #send(path: string, body: object | undefined): Promise<RegistryAnswer> {
    const request = (this.url.startsWith('https:') ? https : http).request(this.url + path, {
      method: body ? 'POST' : 'GET',
      headers: { accept: `${MEDIA_TYPE}, application/json`, ...(body && { 'content-type': MEDIA_TYPE }) },
      auth: this.#auth,
      ca: this.#ca,
      agent: false,
      signal: this.#signal,
      timeout: TIMEOUT_MS,
    });
    request.on('timeout', () => request.destroy(new Error(`no answer in ${TIMEOUT_MS / 1000} s`)));
    // Once the response has begun, an error surfaces where that is read.
    request.on('error', () => {});
    request.end(body && JSON.stringify(body));
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    let text = '';
    for await (const part of response.setEncoding('utf8')) {
      if ((text += part as string).length > ANSWER_BYTES) throw new Error('the answer is too long');
    }
    return { status: response.statusCode ?? 0, body: parseObject(text) };
  }
}

function describe(answer: RegistryAnswer | Error): string {
  if (answer instanceof Error) return answer.message || String((answer as NodeJS.ErrnoException).code);
  const hint =
    answer.status < 500 && answer.status !== 429 ? ". Is --registry-url the root of Confluent's API?" : '';
  return `HTTP ${answer.status}${hint}`;
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    return {};
  }
}
