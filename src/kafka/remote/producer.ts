import { Encoder } from '../../formats/encoder.js';
import type { Log } from '../../service/log.js';
import { RetriableError, type Backoff } from '../../service/remote/backoff.js';
import type { Producer } from '../../service/remote/remote.js';
import { KafkajsTransport } from '../kafkajs-transport.js';
import { openRegistry } from '../registry/registry.js';
import { homePartition } from '../routing.js';
import { groupName, type KafkaSettings } from '../settings.js';
import { prepareInput } from '../topics/topics.js';
import { retryOutage } from './outage.js';

/** The service may have to forward a chunk, and a topic of its own takes about this much. */
const MOST_BYTES = 1_000_000;
/** A service that has just started needs some seconds to take its partitions. */
const SYNC_QUIET_MS = 10_000;

/** Writes to the input topic, and creates it if it is missing. Each chunk goes to its project's partition. */
export async function openKafkaProducer(
  settings: KafkaSettings,
  backoff: Backoff,
  log: Log,
): Promise<Producer> {
  const registry = settings.outputFormat === 'avro' ? openRegistry(settings, log) : undefined;
  const transport = new KafkajsTransport(settings, log);
  const topic = await retryOutage(backoff, `reach Kafka at ${settings.brokers?.join()}`, () =>
    prepareInput(transport.admin, settings),
  );
  const written = new Set<number>();
  return {
    name: `the topic ${topic.name}`,
    encoder: new Encoder(settings.outputFormat, await registry?.register({ chunk: topic.name })),
    maxBytes: Math.min(topic.maxBytes, MOST_BYTES),
    async send(project, value) {
      const partition = homePartition(project, topic.partitions);
      written.add(partition);
      const isWritten = await retryOutage(backoff, `write to ${topic.name}`, () =>
        transport.append(topic.name, partition, { key: Buffer.from(project), value }),
      );
      return isWritten ? { rejected: [] } : { tooLarge: true };
    },
    async sync() {
      const group = groupName(settings);
      const goal = `see the service reach the end of ${topic.name}`;
      for (const partition of written) {
        const { end } = await retryOutage(backoff, goal, () => transport.admin.bounds(topic.name, partition));
        // The deadline starts again with each step forward, so a long backlog is no failure.
        for (let reached = -1n; reached < end;) {
          reached = await retryOutage(
            backoff,
            goal,
            async () => {
              const offset = await transport.admin.groupOffset(group, { topic: topic.name, partition });
              if (offset > reached) return offset;
              throw new RetriableError(`Is "bila serve" running, in the consumer group ${group}?`);
            },
            SYNC_QUIET_MS,
          );
        }
      }
    },
    close: () => transport.close(),
  };
}
