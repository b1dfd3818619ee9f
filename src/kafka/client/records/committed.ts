import type { Rejection } from '../../../messages/outcome.js';
import type { Fetched, StoredRecord } from '../../transport.js';
import { TooBigError } from '../codecs/output.js';
import { abortedFilter, type AbortedTransaction } from './aborted.js';
import { type RecordBatch, splitBatches } from './batch.js';
import { BATCH_BYTES, BATCH_ITEMS, decodeRecords, type Usage } from './decode.js';

/**
 * The committed records of one partition's fetch, from the offset that was asked for. `next` goes by the headers of
 * the batches: by their records, a fetch of batches that compaction has emptied would be repeated for ever.
 *
 * `usage` spans a response. Once that holds as much as one batch may, the rest is left for the next fetch.
 */
export function committedRecords(
  bytes: Buffer,
  aborted: AbortedTransaction[],
  from: bigint,
  usage: Usage,
): Pick<Fetched, 'records' | 'next'> {
  const isAborted = abortedFilter(aborted);
  const records: StoredRecord[] = [];
  let next = Number(from);
  for (const batch of splitBatches(bytes)) {
    if (usage.bytes >= BATCH_BYTES || usage.items >= BATCH_ITEMS) break;
    next = Math.max(next, batch.lastOffset + 1);
    if (isAborted(batch) || batch.isControl) continue;
    // A batch comes whole, even when the offset asked for is inside it.
    for (const record of recordsOrFault(batch, usage)) if (record.offset >= from) records.push(record);
  }
  return { records, next: BigInt(next) };
}

function recordsOrFault(batch: RecordBatch, usage: Usage): StoredRecord[] {
  try {
    return decodeRecords(batch, usage);
  } catch (error) {
    // A lack of memory says nothing of the batch, so it must not cost its votes.
    if (/allocat|insufficient memory/i.test((error as Error).message)) throw error;
    // It may have taken as long as a full batch, and other partitions are waiting.
    if (error instanceof TooBigError) usage.bytes += BATCH_BYTES;
    const place = { offset: BigInt(batch.lastOffset), timestamp: batch.appendTime ?? batch.firstTimestamp };
    return [{ ...place, key: null, value: Buffer.alloc(0), fault: rejection(batch, error as Error) }];
  }
}

function rejection({ firstOffset, lastOffset }: RecordBatch, error: Error): Rejection {
  const cause = error instanceof RangeError ? 'it ends too soon' : error.message;
  return {
    reason: error instanceof TooBigError ? 'limit' : 'undecodable',
    message: `The record batch at offsets ${firstOffset} to ${lastOffset} cannot be read: ${cause}.`,
  };
}
