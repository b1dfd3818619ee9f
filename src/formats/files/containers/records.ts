import { isUtf8 } from 'node:buffer';
import { InputError } from '../../../messages/errors.js';
import { exactNumber } from '../../json.js';
import { chooseLayout } from '../../layouts/choose.js';
import { Header } from '../../layouts/header.js';
import { ObjectReader } from '../../layouts/json/objects.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../../layouts/row-reader.js';

const BATCH_RECORDS = 2000;
const BATCH_TASKS = 100;

/** With `names`, each record is a list of cells under them. */
export interface RecordGroup {
  records: Iterable<unknown>;
  names?: string[];
}

/** Reads the records of a binary file as JSON objects are read. `kind` names the file if its library refuses it. */
export async function* readRecords(
  groups: AsyncGenerator<RecordGroup>,
  kind: string,
  reading: Reading,
): AsyncGenerator<void> {
  const objects = new ObjectReader(reading);
  reading.report.unit = 'record';
  // Features are kept in 32 bits, and rounding them would take most of the time.
  const isRounded = reading.role !== 'tasks';
  let readRow: RowReader | undefined;
  for (let count = 0; ;) {
    const next = await groups.next().catch((error: Error) => {
      throw error instanceof InputError
        ? error
        : reading.report.error(`this is not a readable ${kind} file (${error.message})`);
    });
    if (next.done) break;
    const { records, names } = next.value;
    for (const record of records) {
      const value = asJson(record, isRounded);
      reading.line = ++count;
      if (!names) objects.readValue(value, count);
      else {
        reading.row++;
        readRow ??= chooseLayout(new Header(names, reading, undefined, value as unknown[]), reading);
        readRow(value as unknown[]);
      }
      if (count % (reading.role === 'tasks' ? BATCH_TASKS : BATCH_RECORDS) === 0) yield;
    }
  }
  objects.finish();
}

function asJson(value: unknown, isRounded: boolean): unknown {
  if (typeof value === 'bigint') return exactNumber(String(value));
  if (typeof value === 'number') return !Number.isFinite(value) ? null : isRounded ? shortest(value) : value;
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return Buffer.from(value).toString(isUtf8(value) ? 'utf8' : 'hex');
  if (Array.isArray(value)) return value.map((item) => asJson(item, isRounded));
  if (ArrayBuffer.isView(value))
    return Array.from(value as unknown as unknown[], (item) => asJson(item, isRounded));
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, asJson(field, isRounded)]));
}

/** A 32-bit 0.3 is 0.30000001192092896 as a double. */
function shortest(number: number): number {
  if (Number.isInteger(number) || Math.fround(number) !== number) return number;
  const short = Number(number.toPrecision(7));
  return Math.fround(short) === number ? short : number;
}
