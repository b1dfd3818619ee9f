import { z } from 'zod';
import type { Rejection } from '../../messages/outcome.js';
import type { Admit, Receipt, Service } from '../../service/service.js';
import { countedAnswer, delegateOf } from '../long-answers/counted.js';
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
  scope: 'vote',
  keepsToProjects: true,
  // Release 0.1.0 ignored the query, so a sender may have parameters of their own there.
  parameters: z.looseObject({
    wait: z
      .stringbool()
      .default(false)
      .describe('true answers once the chunk has counted, with the records that it changed.'),
  }),
  takes: {
    'application/json': named('Chunk'),
    'application/octet-stream': {
      description: 'A chunk in the single-object encoding of config/chunk.avsc.',
    },
  },
  gives: { 'application/json': named('Receipt') },
  defers: 'With wait, on Kafka: the chunk is durable and will count, but was not seen to do so in time.',
  async handle({ service, parameters, body, request, access }) {
    const admit: Admit = (checked) => access.admit(checked);
    if (!parameters.wait) return submit(service, body, admit);
    const counted = await service.count(body, delegateOf(request), admit);
    const receipt = listed(counted, body);
    if (!counted.changed) return Response.json({ ...receipt, counted: false }, { status: 202 });
    // A label would show a worker which tasks are gold.
    return access.has('read') ? countedAnswer(receipt, counted.changed) : { ...receipt, counted: true };
  },
});

export async function submit(service: Service, message: Uint8Array, admit?: Admit): Promise<object> {
  return listed(await service.submit(message, admit), message);
}

/** A bad item is rejected alone, in a receipt. A message that is refused as a whole is an error. */
function listed({ accepted, rejected, warnings }: Receipt, message: Uint8Array): Receipt {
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
