import { randomUUID } from 'node:crypto';
import { inject } from 'vitest';

/** The flags of instances that share new topics of two partitions. */
export function onTwoPartitions(): string[] {
  return ['--brokers', inject('brokers').join(), '--topic-prefix', randomUUID(), '--partitions', '2'];
}
