// The routed topic carries chunks from the input partition where they arrived to their project's home.
// The input topic itself is never written to, so other readers and a later replay see each chunk once.
import type { NewRecord, StoredRecord } from '../../transport.js';

const ORIGIN = 'bila-origin';
const CLAIM = 'bila-claim';

/** Where and when a chunk came into the input topic. */
export interface Origin {
  partition: number;
  offset: bigint;
  timestamp: number;
}

/** A copy of a chunk. With a null `value` it only points at the original, which is too large to copy. */
export function forwarded(origin: Origin, value: Buffer | null): NewRecord {
  return {
    key: null,
    value,
    headers: { [ORIGIN]: `${origin.partition} ${origin.offset} ${origin.timestamp}` },
  };
}

export function originOf(record: StoredRecord): Origin | undefined {
  const parts = /^(\d+) (\d+) (\d+)$/.exec(record.headers?.[ORIGIN] ?? '');
  return parts
    ? { partition: Number(parts[1]), offset: BigInt(parts[2]), timestamp: Number(parts[3]) }
    : undefined;
}

/**
 * Ties a routed partition to the state that reads it. If the state topic alone is deleted, the input is forwarded
 * afresh, and the old copies would count again. The old claim among them gives that away.
 */
export function claim(lineage: string): NewRecord {
  return { key: null, value: null, headers: { [CLAIM]: lineage } };
}

export function claimOf(record: StoredRecord): string | undefined {
  return record.headers?.[CLAIM];
}
