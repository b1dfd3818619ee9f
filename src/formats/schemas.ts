import { readdirSync, readFileSync } from 'node:fs';

const CONFIG = new URL('../../config/', import.meta.url);

export const MESSAGE_TYPES = ['chunk', 'label', 'worker', 'alert', 'rejected'] as const;
export type MessageType = (typeof MESSAGE_TYPES)[number];

/** The Avro schema of a message, as the package ships it, or as a release had it. */
export function schemaText(type: MessageType, release?: string): string {
  return readFileSync(new URL(`${release ? `released/${release}/` : ''}${type}.avsc`, CONFIG), 'utf8');
}

/** The versions whose schemas the package has. */
export function releases(): string[] {
  return readdirSync(new URL('released/', CONFIG));
}

/** The schemas of every release. A single-object message names its schema only by fingerprint, so they must be kept. */
export function releasedSchemaTexts(): string[] {
  return releases().flatMap((release) => MESSAGE_TYPES.map((type) => schemaText(type, release)));
}
