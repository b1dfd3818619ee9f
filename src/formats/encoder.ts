import type { Type } from 'avsc';
import type { Chunk } from '../messages/chunk.js';
import { keyOf } from '../messages/records.js';
import type { OutputRecord } from '../messages/records.js';
import { confluentHeader, singleObjectHeader } from './avro/framing.js';
import { compileSchema } from './avro/schema.js';
import type { RejectedRecord } from './rejected.js';
import { schemaText } from './schemas.js';
import type { MessageType } from './schemas.js';

export const MESSAGE_FORMATS = ['avro', 'json'] as const;
export type MessageFormat = (typeof MESSAGE_FORMATS)[number];

const allocateNew = (bytes: number): Buffer => Buffer.allocUnsafe(bytes);

/** Writes messages. Avro is framed for a registry where its schema has an id, and is single-object otherwise. */
export class Encoder {
  readonly #format: MessageFormat;
  readonly #schemaIds: Partial<Record<MessageType, number>>;
  readonly #release: string | undefined;
  readonly #writers = new Map<MessageType, { schema: Type; header: Buffer }>();
  #scratch = Buffer.allocUnsafe(1 << 16);

  constructor(format: MessageFormat, schemaIds: Partial<Record<MessageType, number>> = {}, release?: string) {
    this.#format = format;
    this.#schemaIds = schemaIds;
    this.#release = release;
  }

  /** One for readers that have only a release's schemas. JSON and a registry's framing need no other than this. */
  asRelease(release: string): Encoder {
    const isSingleObject = this.#format === 'avro' && Object.keys(this.#schemaIds).length === 0;
    return isSingleObject ? new Encoder('avro', {}, release) : this;
  }

  chunk(chunk: Chunk): Buffer {
    if (this.#format === 'json') return Buffer.from(JSON.stringify(chunk));
    // A known answer's label cannot be null, or a reader with the first release's schema would fail.
    const [gold, audits] = [chunk.gold, chunk.audits].map((list) =>
      list?.map((known) => ({ label: '', ...known })),
    );
    return this.#avro('chunk', {
      ...chunk,
      gold,
      audits,
      settings: chunk.settings && JSON.stringify(chunk.settings),
    });
  }

  /** `allocate` gives the buffer to write it in, of just that many bytes. */
  record(record: OutputRecord | RejectedRecord, allocate = allocateNew): Buffer {
    if (this.#format === 'avro') return this.#avro(record.type, record, allocate);
    const text = JSON.stringify(record);
    const message = allocate(Buffer.byteLength(text));
    message.write(text);
    return message;
  }

  #avro(type: MessageType, value: object, allocate = allocateNew): Buffer {
    const { schema, header } = this.#writers.get(type) ?? this.#addWriter(type);
    let end = schema.encode(value, this.#scratch, header.length);
    if (end < 0) {
      // avsc answers with how many bytes it lacked.
      this.#scratch = Buffer.allocUnsafe(2 * (this.#scratch.length - end));
      end = schema.encode(value, this.#scratch, header.length);
    }
    this.#scratch.set(header);
    const message = allocate(end);
    this.#scratch.copy(message, 0, 0, end);
    return message;
  }

  #addWriter(type: MessageType): { schema: Type; header: Buffer } {
    const schema = compileSchema(schemaText(type, this.#release));
    const id = this.#schemaIds[type];
    const writer = { schema, header: id === undefined ? singleObjectHeader(schema) : confluentHeader(id) };
    this.#writers.set(type, writer);
    return writer;
  }
}

/** The JSON array `[type, project, id]`. */
export function recordKey(record: OutputRecord | RejectedRecord): string {
  if (record.type !== 'rejected') return JSON.stringify(keyOf(record));
  const { topic, partition, offset, list, index, reason } = record;
  const id = [topic, partition, offset, list ?? reason, index].filter((part) => part !== null).join('/');
  return JSON.stringify([record.type, record.project, id]);
}
