import type { Type } from 'avsc';
import { LIMITS } from '../messages/limits.js';
import { OWN_FIELDS, type OutputRecord } from '../messages/records.js';
import { finish, type Work } from '../messages/work.js';
import { CONFLUENT, CONFLUENT_GUID, SINGLE_OBJECT, singleObjectHeader } from './avro/framing.js';
import { uuidText } from './avro/logical-types.js';
import { readValue } from './avro/read-value.js';
import { compileSchema, compileWriterSchema } from './avro/schema.js';
import { rejectionOf } from './checks/chunk.js';
import { isFields } from './checks/field.js';
import { DecodeError } from './decode-error.js';
import { parsingJsonBytes } from './json.js';
import type { RejectedRecord } from './rejected.js';
import { MESSAGE_TYPES, releasedSchemaTexts, schemaText } from './schemas.js';
import { type CheckedMessage, checkingMessage } from './stream/check-message.js';

/** A registry's number for a schema, or its GUID. */
export type SchemaId = number | string;

/**
 * A registry's schema as JSON text, after any that it refers to; undefined if the registry has no such id.
 * It throws when it cannot tell, and that error passes through the decoder.
 */
export type SchemaLookup = (id: SchemaId) => Promise<string | string[] | undefined>;

export interface DecoderOptions {
  lookup?: SchemaLookup;
  /** Refuses what names no project. */
  requireProject?: boolean;
  /** Does the work of decoding. A service pauses in it. */
  drive?: <Result>(work: Work<Result>) => Result | Promise<Result>;
}

const AVRO_FILE_MAGIC = [0x4f, 0x62, 0x6a, 0x01];
const JSON_START = /^(\xef\xbb\xbf)?\s*[[{]\s*["{}\]]/;

/** Reads JSON, single-object Avro, and either framed for a registry, and tells them apart by their first bytes. */
export class Decoder {
  readonly #lookup: SchemaLookup | undefined;
  readonly #requireProject: boolean | undefined;
  readonly #drive: NonNullable<DecoderOptions['drive']>;
  readonly #byHeader = new Map<string, Type>();
  readonly #byId = new Map<SchemaId, Type | DecodeError>();

  constructor({ lookup, requireProject, drive = finish }: DecoderOptions = {}) {
    this.#requireProject = requireProject;
    this.#drive = drive;
    this.#lookup = lookup;
    for (const text of new Set([
      ...releasedSchemaTexts(),
      ...MESSAGE_TYPES.map((type) => schemaText(type)),
    ])) {
      const type = compileSchema(text);
      this.#byHeader.set(singleObjectHeader(type).toString('hex'), type);
    }
  }

  /** Whatever the bytes are, this fails only with the lookup's own error. */
  async chunk(message: Uint8Array): Promise<CheckedMessage> {
    try {
      const { value, hasSchema } = await this.#read(message);
      return await this.#drive(checkingMessage(value, { hasSchema, requireProject: this.#requireProject }));
    } catch (error) {
      return { chunk: undefined, rejected: [rejectionOf(error)], source: undefined };
    }
  }

  /** A record that the service published. */
  async record(message: Uint8Array): Promise<OutputRecord | RejectedRecord> {
    const { value } = await this.#read(message);
    if (isFields(value) && MESSAGE_TYPES.some((type) => type === value.type)) {
      // Avro gives a null for each field of the other kinds of answer, where JSON has none.
      for (const field of OWN_FIELDS) if (value[field] === null) delete value[field];
      return value as unknown as OutputRecord | RejectedRecord;
    }
    throw new DecodeError('not a label, a worker report, an alert or a rejection');
  }

  async #read(message: Uint8Array): Promise<{ value: unknown; hasSchema: boolean }> {
    const bytes = Buffer.from(message.buffer, message.byteOffset, message.length);
    if (bytes.length > LIMITS.messageBytes) {
      throw new DecodeError(`the message is larger than ${LIMITS.messageBytes} bytes`, 'limit');
    }
    if (startsWith(bytes, SINGLE_OBJECT.magic)) {
      return {
        value: readValue(this.#singleObjectSchema(bytes), bytes, SINGLE_OBJECT.headerBytes),
        hasSchema: true,
      };
    }
    const framing = [CONFLUENT, CONFLUENT_GUID].find(({ magic }) => startsWith(bytes, magic));
    if (framing) return { value: await this.#framed(bytes, framing.headerBytes), hasSchema: true };
    if (startsWith(bytes, AVRO_FILE_MAGIC)) {
      throw new DecodeError('this is an Avro container file; send each chunk in the single-object encoding');
    }
    return { value: await this.#drive(parsingJsonBytes(bytes)), hasSchema: false };
  }

  #singleObjectSchema(bytes: Buffer): Type {
    const header = bytes.toString('hex', 0, SINGLE_OBJECT.headerBytes);
    const type = this.#byHeader.get(header);
    if (type) return type;
    throw new DecodeError(
      `no known Avro schema has the fingerprint ${header.slice(4)}; write with config/chunk.avsc, or use a schema registry`,
    );
  }

  /** JSON Schema's serializer frames plain JSON, which needs no schema to be read. */
  async #framed(bytes: Buffer, start: number): Promise<unknown> {
    if (bytes.length < start) throw new DecodeError('the message ends inside its schema id');
    if (JSON_START.test(bytes.toString('latin1', start, start + 64))) {
      try {
        return await this.#drive(parsingJsonBytes(bytes.subarray(start)));
      } catch (error) {
        // Avro may begin with the same bytes, by chance.
        if (!this.#lookup || rejectionOf(error).reason === 'limit') throw error;
      }
    }
    const id = start === CONFLUENT.headerBytes ? bytes.readUInt32BE(1) : uuidText(bytes.subarray(1, start));
    return readValue(await this.#registeredSchema(id), bytes, start);
  }

  async #registeredSchema(id: SchemaId): Promise<Type> {
    let type = this.#byId.get(id);
    if (!type) {
      if (!this.#lookup)
        throw new DecodeError(`the message names schema ${id}, but no schema registry is set`);
      const texts = await this.#lookup(id);
      // Not cached: anyone can make up ids, and this one may be registered later.
      if (texts === undefined)
        throw new DecodeError(`the schema registry has no Avro schema ${id} that this user may read`);
      type = writerSchema([texts].flat(), `schema ${id} of the registry`);
      this.#byId.set(id, type);
    }
    if (type instanceof DecodeError) throw type;
    return type;
  }
}

function writerSchema(texts: string[], name: string): Type | DecodeError {
  try {
    return compileWriterSchema(texts);
  } catch (error) {
    return new DecodeError(`${name} is not an Avro schema: ${(error as Error).message.slice(0, 200)}`);
  }
}

function startsWith(bytes: Buffer, magic: readonly number[]): boolean {
  return magic.every((byte, at) => bytes[at] === byte);
}
