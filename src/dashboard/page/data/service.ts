// The page's requests. Every change is a chunk, posted to the ordinary input.
import type { Chunk } from '../../../messages/chunk.js';
import type { Rejection } from '../../../messages/outcome.js';
import { MissingError, TokenError } from './errors.js';
import { token } from './storage.js';

const ANSWER_MS = 20_000;
/** Longer than the service waits for Kafka. */
const POST_MS = 60_000;
/** A full queue and a project that is changing hands both pass in moments. */
const RETRY = { statuses: [429, 503], times: 10, ms: 1000 };

export type Parameters = Record<string, string | number | boolean | undefined>;

export interface Receipt {
  rejected: Rejection[];
  /** False if the chunk is durable, and Kafka has yet to hand it to its project. */
  counted?: boolean;
  /** None of it was taken. */
  isRefused?: boolean;
}

/** The path is relative, since a proxy may serve the page under a path of its own. */
function call(path: string, parameters: Parameters, init: RequestInit): Promise<Response> {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
  const headers = new Headers(token.get() === null ? {} : { Authorization: `Bearer ${token.get()}` });
  return fetch(`${path}?${query}`, { ...init, headers }).catch((cause: unknown) => {
    throw new Error('The service does not answer.', { cause });
  });
}

async function failureOf(response: Response): Promise<Error> {
  // A proxy's error is not in the service's format.
  const body = (await response.json().catch(() => null)) as { error?: { message?: string } } | null;
  const message = body?.error?.message ?? `The service answered with status ${response.status}.`;
  if (response.status === 401) return new TokenError(message);
  return [403, 404].includes(response.status) ? new MissingError(message) : new Error(message);
}

export async function request(
  path: string,
  parameters: Parameters,
  init: RequestInit = {},
): Promise<Response> {
  const response = await call(path, parameters, init);
  if (!response.ok) throw await failureOf(response);
  return response;
}

export async function json<T>(path: string, parameters: Parameters = {}): Promise<T> {
  return (await request(path, parameters, { signal: AbortSignal.timeout(ANSWER_MS) })).json() as Promise<T>;
}

/** A route of one project. Its name is in the query, where a browser leaves every one as it is. */
export function ofProject(project: string, route: string, parameters: Parameters = {}): Promise<Response> {
  return request(`v1/projects/-/${route}`, { project, ...parameters });
}

/** Posting a chunk again is harmless, so a busy service is asked again. */
export async function post(message: BodyInit): Promise<Receipt | 'too large'> {
  for (let tries = 1; ; tries++) {
    const signal = AbortSignal.timeout(POST_MS);
    const response = await call('v1/chunks', { wait: true }, { method: 'POST', body: message, signal });
    if (response.ok) return (await response.json()) as Receipt;
    if (RETRY.statuses.includes(response.status) && tries < RETRY.times) {
      await new Promise((resolve) => setTimeout(resolve, RETRY.ms));
      continue;
    }
    const refusal = (await response
      .clone()
      .json()
      .catch(() => null)) as Partial<Receipt> | null;
    if (refusal?.rejected?.length) return { rejected: refusal.rejected, isRefused: true };
    if (response.status === 413) return 'too large';
    throw await failureOf(response);
  }
}

/** Resolves once the chunk is durable, and says whether it has counted yet. Throws the service's own refusal. */
export async function send(chunk: Chunk): Promise<boolean> {
  const receipt = await post(JSON.stringify(chunk));
  if (receipt === 'too large') throw new Error('The service refused it as too large.');
  if (receipt.rejected.length > 0) throw new Error(`The service refused it: ${receipt.rejected[0].message}.`);
  return receipt.counted !== false;
}
