import type { Type } from 'avsc';

/** The Avro specification's single-object encoding: C3 01, the schema's fingerprint, the body. */
export const SINGLE_OBJECT = { magic: [0xc3, 0x01], headerBytes: 10 } as const;

/** Confluent's wire format: 00, the schema's id in the registry, the body. */
export const CONFLUENT = { magic: [0x00], headerBytes: 5 } as const;

/** Its later form: 01, the schema's GUID, the body. */
export const CONFLUENT_GUID = { magic: [0x01], headerBytes: 17 } as const;

/** A producer may put either prefix in this header of the Kafka record, and leave the value bare. */
export const SCHEMA_ID_HEADER = '__value_schema_id';

const CRC_64_AVRO = 0xc15d213aa4d7a795n;

/** The fingerprint is the CRC-64-AVRO of the schema's Parsing Canonical Form, least significant byte first. */
export function singleObjectHeader(type: Type): Buffer {
  let fingerprint = CRC_64_AVRO;
  for (const byte of Buffer.from(JSON.stringify(type.schema()))) {
    fingerprint ^= BigInt(byte);
    for (let bit = 0; bit < 8; bit++) fingerprint = (fingerprint >> 1n) ^ (CRC_64_AVRO & -(fingerprint & 1n));
  }
  const header = Buffer.alloc(SINGLE_OBJECT.headerBytes);
  header.set(SINGLE_OBJECT.magic);
  header.writeBigUInt64LE(fingerprint, SINGLE_OBJECT.magic.length);
  return header;
}

export function confluentHeader(id: number): Buffer {
  const header = Buffer.alloc(CONFLUENT.headerBytes);
  header.writeUInt32BE(id, CONFLUENT.magic.length);
  return header;
}
