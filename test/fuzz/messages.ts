import { ok } from 'node:assert';
import { confluentHeader } from '../../src/formats/avro/framing.js';
import { compileSchema } from '../../src/formats/avro/schema.js';
import { allRejections } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder } from '../../src/formats/encoder.js';
import { rejectedRecord } from '../../src/formats/rejected.js';
import { partsOf } from '../../src/formats/stream/check-message.js';

const VOTE = { task: 't', worker: 'w', label: 'cat' };
const CHUNK = {
  project: 'p',
  classes: ['cat', 'dog'],
  settings: { minVotes: 2 },
  workers: [{ worker: 'w', banned: true }],
  gold: [{ task: 't', label: 'cat' }],
  votes: [
    { ...VOTE, confidence: 0.5, time: 1, ref: 'r' },
    { task: 'u', worker: 'w', oneOf: ['cat', 'dog'] },
  ],
  withdraw: ['r'],
};
const ROW = JSON.stringify({
  type: 'record',
  name: 'Row',
  fields: Object.entries({
    task: ['null', 'long', 'string', { type: 'fixed', name: 'Id', size: 16, logicalType: 'uuid' }],
    worker: 'string',
    label: { type: 'enum', name: 'Label', symbols: ['cat', 'dog'] },
    time: { type: 'long', logicalType: 'timestamp-micros' },
    confidence: { type: 'bytes', logicalType: 'decimal', scale: 2 },
    tags: { type: 'map', values: { type: 'array', items: ['float', 'boolean'] } },
    parent: ['null', 'Row'],
  }).map(([name, type]) => ({ name, type })),
});

const decoder = new Decoder({ lookup: async () => ROW });
const encoder = new Encoder('avro');

export function seeds(): Buffer[] {
  const row = { ...VOTE, time: 5000, confidence: Buffer.of(90), tags: { a: [1, true] }, parent: null };
  const decimal = {
    field: 'confidence',
    name: 'org.apache.kafka.connect.data.Decimal',
    parameters: { scale: '2' },
  };
  const json = [
    CHUNK,
    [{ ...VOTE, project: 'a', retract: 0 }, { item_id: 1, annotator: 2, answer: true, timestamp: 17e14 }, {}],
    { schema: { fields: [decimal] }, payload: { ...VOTE, confidence: 'Wg==' } },
    { op: 'u', before: VOTE, after: { ...VOTE, project: 'b' } },
  ];
  return [
    encoder.chunk(CHUNK),
    Buffer.concat([confluentHeader(1), compileSchema(ROW).toBuffer({ ...row, parent: row })]),
    ...json.map((value) => Buffer.from(JSON.stringify(value))),
  ];
}

/** No message throws, as it is read or as it is rejected. */
export async function fuzz(bytes: Buffer): Promise<void> {
  for (const part of partsOf(await decoder.chunk(bytes))) {
    for (const { task, worker } of part.chunk?.votes ?? [])
      ok([task, worker].every((id) => id.length > 0 && id.isWellFormed()));
    for (const rejection of allRejections(part, [])) {
      encoder.record(rejectedRecord(rejection, part, bytes, { topic: 't', partition: 0, offset: 0 }));
    }
  }
}
