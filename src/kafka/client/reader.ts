import type { Cluster } from 'kafkajs';
import { SILENT_LOG } from '../../service/log.js';
import { OffsetError } from '../transport.js';
import { hasType } from './errors.js';
import { fetchCommitted, type FetchOptions, type PartitionFetch, type PartitionOffset } from './fetch.js';
import { askLeaders } from './leaders.js';
import { clusterOf, Reconnecting } from './link.js';
import type { ClientSettings } from './settings.js';

/**
 * Reads partitions under read_committed, with no consumer group. Each call is one attempt. A broker answers a
 * connection's fetches one at a time, so long polls that run side by side need a reader each.
 */
export class KafkajsReader {
  readonly #cluster: Reconnecting<Cluster>;

  constructor(settings: ClientSettings) {
    // Every failure is thrown, so nothing is logged.
    this.#cluster = new Reconnecting(settings, SILENT_LOG, clusterOf, { retry: { retries: 0 } });
  }

  /** Throws `OffsetError` if the partition does not hold the offset. */
  async fetch(position: PartitionOffset, options: FetchOptions): Promise<PartitionFetch> {
    try {
      return (await this.fetchAll([position], options))[0];
    } catch (cause) {
      if (!hasType(cause, 'OFFSET_OUT_OF_RANGE', 'UNKNOWN_TOPIC_OR_PARTITION')) throw cause;
      const { topic, partition, offset } = position;
      throw new OffsetError(`Partition ${partition} of ${topic} has no offset ${offset}.`, { cause });
    }
  }

  /** One request to each leader. The results are in the order of `positions`. */
  fetchAll(positions: PartitionOffset[], options: FetchOptions): Promise<PartitionFetch[]> {
    return this.#cluster.use(async (cluster) => {
      const shares = await askLeaders(cluster, positions, (leader, share) =>
        fetchCommitted(leader, share, options),
      );
      const answers = new Map(shares.flat());
      return positions.map((position) => answers.get(position)!);
    });
  }

  /** A fetch in flight rejects at once. */
  close(): void {
    this.#cluster.close();
  }
}
