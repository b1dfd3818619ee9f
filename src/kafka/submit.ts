import { BusyError, type Receipt } from '../service/service.js';
import type { InstanceContext } from './partition/context.js';
import { homePartition } from './routing.js';
import type { Topic } from './topics/topics.js';
import { BrokerError } from './transport.js';
import { within } from './waiting.js';

const REGISTRY_WAIT_MS = 10_000;

/** Writes a message to the input topic as it is, straight to its project's partition. */
export async function submit(
  { decoder, transport }: InstanceContext,
  votes: Topic,
  message: Uint8Array,
): Promise<Receipt> {
  const { chunk, rejected } = await within(REGISTRY_WAIT_MS, decoder.chunk(message), () => {
    throw new BusyError('The schema registry is not answering.');
  });
  if (!chunk) return { accepted: 0, rejected };
  const record = { key: Buffer.from(chunk.project), value: Buffer.from(message) };
  try {
    if (await transport.append(votes.name, homePartition(chunk.project, votes.partitions), record)) {
      return { accepted: chunk.votes?.length ?? 0, rejected };
    }
  } catch (error) {
    if (!(error instanceof BrokerError)) throw error;
    throw new BusyError(`Kafka did not confirm the chunk: ${error.message}`, { cause: error });
  }
  const refusal = `The chunk is too large for ${votes.name}, even compressed. Send it in parts.`;
  return { accepted: 0, rejected: [{ reason: 'limit', message: refusal }] };
}
