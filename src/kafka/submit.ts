import { partsOf } from '../formats/stream/check-message.js';
import type { Rejection } from '../messages/outcome.js';
import type { InputLog } from '../service/input-log.js';
import { BusyError, type Receipt } from '../service/service.js';
import type { InstanceContext } from './partition/context.js';
import { homePartition } from './routing.js';
import type { Topic } from './topics/topics.js';
import { BrokerError } from './transport.js';
import { within } from './waiting.js';

const REGISTRY_WAIT_MS = 10_000;

/** Writes a message to the input topic as it is, straight to its project's partition. */
export async function submit(
  { decoder, transport, observer }: InstanceContext,
  votes: Topic,
  message: Uint8Array,
  inputLog: InputLog,
): Promise<Receipt> {
  const checked = await within(REGISTRY_WAIT_MS, decoder.chunk(message), () => {
    throw new BusyError('The schema registry is not answering.');
  });
  const { chunk, rejected, warning } = checked;
  const refuse = (rejected: Rejection[]): Receipt => {
    const receipt = { accepted: 0, rejected };
    for (const { reason } of rejected) observer.refused?.(reason);
    inputLog.add(receipt);
    return receipt;
  };
  if (!chunk) return refuse(rejected);
  const record = { key: Buffer.from(chunk.project), value: Buffer.from(message) };
  try {
    if (await transport.append(votes.name, homePartition(chunk.project, votes.partitions), record)) {
      const accepted = partsOf(checked).reduce((sum, part) => sum + (part.chunk?.votes?.length ?? 0), 0);
      return { accepted, rejected, ...(warning && { warnings: [warning] }) };
    }
  } catch (error) {
    if (!(error instanceof BrokerError)) throw error;
    throw new BusyError(`Kafka did not confirm the chunk: ${error.message}`, { cause: error });
  }
  const refusal = `The chunk is too large for ${votes.name}, even compressed. Send it in parts.`;
  return refuse([{ reason: 'limit', message: refusal }]);
}
