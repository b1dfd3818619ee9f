import { isUtf8 } from 'node:buffer';
import type { ChunkList, Rejection, RejectReason } from '../messages/outcome.js';
import type { CheckedChunk } from './checks/chunk.js';
import { isFields } from './checks/field.js';

/** Where a message stands in its topic. */
export interface Position {
  topic: string;
  partition: number;
  offset: number;
}

/** Input that did not count, as the rejected topic holds it. */
export interface RejectedRecord extends Position {
  type: 'rejected';
  /** Null when the whole message was refused. */
  project: string | null;
  reason: RejectReason;
  message: string;
  list: ChunkList | null;
  index: number | null;
  /** The start of the item as JSON, or of the whole message. */
  payload: string;
  payloadEncoding: 'text' | 'base64';
  truncated: boolean;
}

const PAYLOAD_BYTES = 1024;

/** `rejection` has the index of the original message, as `allRejections` gives it. */
export function rejectedRecord(
  rejection: Rejection,
  checked: CheckedChunk | undefined,
  message: Uint8Array,
  { topic, partition, offset }: Position,
): RejectedRecord {
  const item = itemOf(rejection, checked?.source);
  return {
    type: 'rejected',
    project: checked?.chunk?.project ?? null,
    reason: rejection.reason,
    message: rejection.message,
    topic,
    partition,
    offset,
    list: rejection.list ?? null,
    index: rejection.index ?? null,
    ...payloadOf(item === undefined ? message : Buffer.from(JSON.stringify(item))),
  };
}

function itemOf({ list, index }: Rejection, source: unknown): unknown {
  const items = list !== undefined && isFields(source) ? source[list] : undefined;
  return Array.isArray(items) && index !== undefined ? items[index] : undefined;
}

function payloadOf(bytes: Uint8Array): Pick<RejectedRecord, 'payload' | 'payloadEncoding' | 'truncated'> {
  let end = Math.min(bytes.length, PAYLOAD_BYTES);
  // Text is cut between characters, which are at most three continuation bytes apart.
  while (end < bytes.length && end > PAYLOAD_BYTES - 3 && (bytes[end] & 0xc0) === 0x80) end--;
  const start = Buffer.from(bytes.subarray(0, end));
  const isText = isUtf8(start) && !start.includes(0);
  return {
    payload: start.toString(isText ? 'utf8' : 'base64'),
    payloadEncoding: isText ? 'text' : 'base64',
    truncated: end < bytes.length,
  };
}
