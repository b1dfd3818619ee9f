// The service's own records in a state partition, beside the engine's: what the state is the fold of, and how far.
import { z } from 'zod';
import { StopError } from '../../../messages/errors.js';
import { REPROCESS_ADVICE } from '../../topics/checks.js';

const FORMAT = 1;

export const BARRIER_KEY = 'kafka/barrier';
export const LAYOUT_KEY = 'kafka/layout';
export const OUTPUTS_KEY = 'kafka/outputs';
export const POSITION_KEY = 'kafka/position';

const layoutSchema = z.object({
  input: z.string(),
  partitions: z.number(),
  lineage: z.string(),
  /** The version that began the state. The first release did not name itself. */
  release: z.string().default('0.1.0'),
});
const outputsSchema = z.object({ topics: z.array(z.tuple([z.string(), z.int().min(1)])) });
const offset = z.string().regex(/^\d+$/).transform(BigInt);
const positionSchema = z.object({ votes: offset, routed: offset });

/** What a state partition is the fold of. It is written once, so it stays at the head of the log. */
export type Layout = z.infer<typeof layoutSchema>;
/** Each output topic, with the partition count that it had when this state first wrote to it. */
export type Outputs = z.infer<typeof outputsSchema>;
/** The next offset to read in each of the two topics that feed a partition. */
export type Position = z.infer<typeof positionSchema>;
export type Source = keyof Position;

export function encodeCheckpoint(fields: Layout | Outputs | Position | { nonce: string }): Buffer {
  const text = JSON.stringify({ format: FORMAT, ...fields }, (_, value: unknown) =>
    typeof value === 'bigint' ? value.toString() : value,
  );
  return Buffer.from(text);
}

export function decodeLayout(bytes: Uint8Array | undefined, place: string): Layout {
  return decode(layoutSchema, bytes, place, LAYOUT_KEY);
}

export function decodeOutputs(bytes: Uint8Array, place: string): Outputs {
  return decode(outputsSchema, bytes, place, OUTPUTS_KEY);
}

export function decodePosition(bytes: Uint8Array | undefined, place: string): Position {
  return decode(positionSchema, bytes, place, POSITION_KEY);
}

export function damaged(place: string, problem: string): StopError {
  return new StopError(
    `The state in ${place} is damaged, or is not this service's: ${problem}. ` +
      `Check --state-topic, or ${REPROCESS_ADVICE}.`,
  );
}

function decode<T>(schema: z.ZodType<T>, bytes: Uint8Array | undefined, place: string, key: string): T {
  if (!bytes) throw damaged(place, `it has no ${key} record`);
  let value: { format?: unknown } | null;
  try {
    value = JSON.parse(Buffer.from(bytes).toString()) as typeof value;
  } catch {
    value = null;
  }
  if (typeof value?.format === 'number' && value.format > FORMAT) {
    throw new StopError(
      `The state in ${place} has format ${value.format}, and this version reads only up to ${FORMAT}. ` +
        `Run the newer version that wrote it, or ${REPROCESS_ADVICE}.`,
    );
  }
  const { data } = schema.safeParse(value);
  if (data === undefined) throw damaged(place, `its ${key} record cannot be read`);
  return data;
}
