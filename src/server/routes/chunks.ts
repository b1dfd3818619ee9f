import type { Rejection } from '../../messages/outcome.js';
import type { Receipt, Service } from '../../service/service.js';
import { HttpError } from '../http-error.js';
import { route } from '../route.js';
import { named } from '../openapi/schemas.js';

const ALWAYS_LISTED = 1000;
/** No vote in JSON is shorter, so each of those is listed. Two bytes of junk must not buy a hundred of answer. */
const LEAST_ITEM_BYTES = 20;

export const postChunk = route({
  name: 'postChunk',
  method: 'POST',
  path: '/v1/chunks',
  summary: 'Takes a chunk, a vote or a list of votes, in JSON or Avro, and answers once it is durable.',
  scope: 'manage',
  takes: {
    'application/json': named('Chunk'),
    'application/octet-stream': {
      description: 'A chunk in the single-object encoding of config/chunk.avsc.',
    },
  },
  gives: { 'application/json': named('Receipt') },
  handle: ({ service, body }) => submit(service, body),
});

/** A bad item is rejected alone, in a receipt. A message that is refused as a whole is an error. */
export async function submit(service: Service, message: Uint8Array): Promise<object> {
  const { accepted, rejected, warnings } = await service.submit(message);
  const most = Math.max(ALWAYS_LISTED, Math.floor(message.length / LEAST_ITEM_BYTES));
  const unlisted = rejected.length > most ? rejected.length - most : undefined;
  const receipt = { accepted, rejected: rejected.slice(0, most), unlisted, warnings };
  const whole = accepted === 0 && rejected.find(({ list }) => list === undefined);
  if (whole) throw refusal(whole, receipt);
  return receipt;
}

export function refusal(cause: Rejection, receipt: Receipt = { accepted: 0, rejected: [cause] }): HttpError {
  return new HttpError(cause.reason === 'limit' ? 'too_large' : 'bad_request', cause.message, receipt);
}
