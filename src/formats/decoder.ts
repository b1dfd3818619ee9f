import type { Type } from 'avsc';
import { LIMITS } from '../messages/limits.js';
import type { OutputRecord } from '../messages/records.js';
import { finish, type Work } from '../messages/work.js';
import { CONFLUENT, SINGLE_OBJECT, singleObjectHeader } from './avro/framing.js';
import { readValue } from './avro/read-value.js';
import { compileSchema } from './avro/schema.js';
import { checkingChunk, rejectionOf } from './check-chunk.js';
import type { CheckedChunk } from './check-chunk.js';
import { isFields } from './check-field.js';
import { DecodeError } from './decode-error.js';
import { parsingJsonBytes } from './json.js';
import type { RejectedRecord } from './rejected.js';
import { MESSAGE_TYPES, releasedSchemaTexts, schemaText } from './schemas.js';

/**
 * A registry's schema as JSON text, after any that it refers to; undefined if the registry has no such id.
 * It throws when it cannot tell, and that error passes through the decoder.
 */
export type SchemaLookup = (id: number) => Promise<string | string[] | undefined>;

export interface DecoderOptions {
  lookup?: SchemaLookup;
  /** Does the work of decoding. A service pauses in it. */
  drive?: <Result>(work: Work<Result>) => Result | Promise<Result>;
}

const AVRO_FILE_MAGIC = [0x4f, 0x62, 0x6a, 0x01];

/** Reads JSON, single-object Avro and registry-framed Avro, and tells them apart by their first bytes. */
export class Decoder {
  readonly #lookup: SchemaLookup | undefined;
  readonly #drive: NonNullable<DecoderOptions['drive']>;
  readonly #byHeader = new Map<string, Type>();
  readonly #byId = new Map<number, Type | DecodeError>();

  constructor({ lookup, drive = finish }: DecoderOptions = {}) {
    this.#drive = drive;
    this.#lookup = lookup;
    for (const text of new Set([...releasedSchemaTexts(), ...MESSAGE_TYPES.map(schemaText)])) {
      const type = compileSchema(text);
      this.#byHeader.set(singleObjectHeader(type).toString('hex'), type);
    }
  }

  /** Whatever the bytes are, this fails only with the lookup's own error. */
  async chunk(message: Uint8Array): Promise<CheckedChunk> {
    try {
      return await this.#drive(checkingChunk(await this.#value(message, false)));
    } catch (error) {
      return { chunk: undefined, rejected: [rejectionOf(error)], source: undefined };
    }
  }

  /** A record that the service published. */
  async record(message: Uint8Array): Promise<OutputRecord | RejectedRecord> {
    const value = await this.#value(message, true);
    if (isFields(value) && MESSAGE_TYPES.some((type) => type === value.type)) {
      return value as unknown as OutputRecord | RejectedRecord;
    }
    throw new DecodeError('not a label, a worker report, an alert or a rejection');
  }

  async #value(message: Uint8Array, keepsNulls: boolean): Promise<unknown> {
    const bytes = Buffer.from(message.buffer, message.byteOffset, message.length);
    if (bytes.length > LIMITS.messageBytes) {
      throw new DecodeError(`the message is larger than ${LIMITS.messageBytes} bytes`, 'limit');
    }
    if (startsWith(bytes, SINGLE_OBJECT.magic)) {
      return readValue(this.#singleObjectSchema(bytes), bytes, SINGLE_OBJECT.headerBytes, keepsNulls);
    }
    if (startsWith(bytes, CONFLUENT.magic)) {
      return readValue(await this.#registeredSchema(bytes), bytes, CONFLUENT.headerBytes, keepsNulls);
    }
    if (startsWith(bytes, AVRO_FILE_MAGIC)) {
      throw new DecodeError('this is an Avro container file; send each chunk in the single-object encoding');
    }
    return this.#drive(parsingJsonBytes(bytes));
  }

  #singleObjectSchema(bytes: Buffer): Type {
    const header = bytes.toString('hex', 0, SINGLE_OBJECT.headerBytes);
    const type = this.#byHeader.get(header);
    if (type) return type;
    throw new DecodeError(
      `no known Avro schema has the fingerprint ${header.slice(4)}; write with config/chunk.avsc, or use a schema registry`,
    );
  }

  async #registeredSchema(bytes: Buffer): Promise<Type> {
    if (bytes.length < CONFLUENT.headerBytes) throw new DecodeError('the message ends inside its schema id');
    const id = bytes.readUInt32BE(CONFLUENT.magic.length);
    let type = this.#byId.get(id);
    if (!type) {
      if (!this.#lookup)
        throw new DecodeError(`the message names schema ${id}, but no schema registry is set`);
      const texts = await this.#lookup(id);
      // Not cached: anyone can make up ids, and this one may be registered later.
      if (texts === undefined) throw new DecodeError(`the schema registry has no Avro schema ${id}`);
      type = writerSchema([texts].flat(), `schema ${id} of the registry`);
      this.#byId.set(id, type);
    }
    if (type instanceof DecodeError) throw type;
    return type;
  }
}

function writerSchema(texts: string[], name: string): Type | DecodeError {
  try {
    return compileSchema(...texts);
  } catch (error) {
    return new DecodeError(`${name} is not an Avro schema: ${(error as Error).message.slice(0, 200)}`);
  }
}

function startsWith(bytes: Buffer, magic: readonly number[]): boolean {
  return magic.every((byte, at) => bytes[at] === byte);
}
