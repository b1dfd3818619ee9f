import { ok } from 'node:assert';
import { AT, ATTRIBUTE, crc32c } from '../../src/kafka/client/records/batch.js';
import { committedRecords } from '../../src/kafka/client/records/committed.js';
import { encodeBatch } from '../../src/kafka/client/records/encode.js';

export function seeds(): Buffer[] {
  const records = [
    { key: Buffer.from('k'), value: Buffer.from('{"votes": []}'), headers: { name: 'value' } },
    { key: null, value: null },
    { key: null, value: Buffer.alloc(130, 'v') },
  ];
  return [1, 3].map((count) =>
    encodeBatch(records.slice(0, count), { producerId: '1', producerEpoch: 0, sequence: 0 }),
  );
}

/** Whatever a producer put in a batch that a broker took, reading it never throws, keeps order, and moves on. */
export function fuzz(bytes: Buffer): void {
  if (bytes.length < AT.records) return;
  // What the broker sets or checks.
  const batch = Buffer.from(bytes);
  batch.writeBigInt64BE(0n, AT.offset);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch[AT.attributes + 1] &= ~ATTRIBUTE.control;
  batch[AT.lastOffsetDelta] &= 0x7f;
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);

  for (const aborted of [[], [{ producerId: 1n, firstOffset: 0 }]]) {
    const { records, next } = committedRecords(batch, aborted, 0n, { bytes: 0, items: 0 });
    ok(next > 0n);
    records.forEach(({ offset }, at) => ok(offset < next && offset > (records[at - 1]?.offset ?? -1n)));
  }
}
