import { Encoder } from '../../formats/encoder.js';
import type { Backoff } from '../../service/remote/backoff.js';
import type { Delivery, Producer } from '../../service/remote/remote.js';
import { bodyOf, type Endpoint } from './endpoint.js';

/** Under the usual limits of a proxy, and of the topic behind a Kafka service. */
const MOST_BYTES = 1_000_000;
const [BAD_REQUEST, TOO_LARGE] = [400, 413];

/** Posts chunks. The service answers once each is durable. */
export async function openHttpProducer(endpoint: Endpoint, backoff: Backoff): Promise<Producer> {
  await backoff.retry(`reach ${endpoint.url}`, async () => bodyOf(await endpoint.ask('/healthz')));
  return {
    name: endpoint.url,
    encoder: new Encoder('json'),
    maxBytes: MOST_BYTES,
    send: (_project, message) => backoff.retry(`post to ${endpoint.url}`, () => post(endpoint, message)),
    close: () => Promise.resolve(),
  };
}

async function post(endpoint: Endpoint, message: Buffer): Promise<Delivery> {
  const response = await endpoint.ask('/v1/chunks', message, [BAD_REQUEST, TOO_LARGE]);
  const { statusCode: status = 0 } = response;
  const body = await bodyOf(response);
  const { rejected } = body;
  if (!Array.isArray(rejected)) {
    if (status === TOO_LARGE) return { tooLarge: true };
    throw endpoint.failure(status, body);
  }
  const refused = status !== 200 && rejected.find(({ list }) => list === undefined);
  return refused ? { refused } : { rejected };
}
