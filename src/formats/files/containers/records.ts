import { isUtf8 } from 'node:buffer';
import { InputError } from '../../../messages/errors.js';
import { exactNumber } from '../../json.js';
import { ObjectReader } from '../../layouts/json/objects.js';
import type { Reading } from '../../layouts/reading.js';

const BATCH_RECORDS = 2000;

/** Reads the records of a binary file as JSON objects are read. `kind` names the file if its library refuses it. */
export async function* readRecords(
  groups: AsyncGenerator<unknown[]>,
  kind: string,
  reading: Reading,
): AsyncGenerator<void> {
  const objects = new ObjectReader(reading);
  reading.report.unit = 'record';
  for (let count = 0; ;) {
    const next = await groups.next().catch((error: Error) => {
      throw error instanceof InputError
        ? error
        : reading.report.error(`this is not a readable ${kind} file (${error.message})`);
    });
    if (next.done) break;
    for (const record of next.value) {
      objects.readValue(asJson(record), ++count);
      if (count % BATCH_RECORDS === 0) yield;
    }
  }
  objects.finish();
}

function asJson(value: unknown): unknown {
  if (typeof value === 'bigint') return exactNumber(String(value));
  if (typeof value === 'number') return Number.isFinite(value) ? shortest(value) : null;
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return Buffer.from(value).toString(isUtf8(value) ? 'utf8' : 'hex');
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], asJson);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, asJson(field)]));
}

/** A 32-bit 0.3 is 0.30000001192092896 as a double. */
function shortest(number: number): number {
  if (Number.isInteger(number) || Math.fround(number) !== number) return number;
  const short = Number(number.toPrecision(7));
  return Math.fround(short) === number ? short : number;
}
