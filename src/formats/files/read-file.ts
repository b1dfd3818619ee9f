import type { Reading } from '../reading/reading.js';
import type { Bytes } from './bytes.js';
import { sniffedRows } from './text/csv-dialect.js';
import { jsonTexts } from './text/json-values.js';
import { peek } from './peek.js';
import { readTable } from './table.js';
import { textOf } from './text/text.js';

/** Kinds of file that we know and do not read, by their first bytes in hexadecimal. */
const UNREAD_KINDS = {
  d0cf11e0: 'an old .xls workbook, or one with a password; save it as .xlsx or CSV',
  '4152524f': 'an Arrow or Feather file; save it as Parquet or CSV',
  '28b52ffd': 'compressed with zstd; unpack it, or use gzip',
  fd377a58: 'compressed with xz; unpack it, or use gzip',
  '425a6839': 'compressed with bzip2; unpack it, or use gzip',
  '25504446': 'a PDF file',
} as Record<string, string | undefined>;

type Container = (blocks: AsyncIterable<Buffer>, reading: Reading) => AsyncGenerator<void>;

/** Binary kinds of file, in the same way. Each has a large library, which loads only when it is needed. */
const CONTAINERS = {
  '504b0304': async () => (await import('./containers/workbook.js')).readWorkbook,
  '50415231': async () => (await import('./containers/parquet.js')).readParquet,
  '4f626a01': async () => (await import('./containers/avro.js')).readAvro,
} as Record<string, (() => Promise<Container>) | undefined>;

const JSON_START = /^\s*(\{\s*("|\}|$)|\[\s*(\{|\[|\]|$))/;

/** Feeds a file of any kind to `reading`, by its content and never its name. It yields after each batch. */
export async function* readFile(bytes: Bytes, reading: Reading): AsyncGenerator<void> {
  const { report } = reading;
  const magic = bytes.start.toString('hex');
  if (UNREAD_KINDS[magic]) throw report.error(`this is ${UNREAD_KINDS[magic]}`);
  const container = await CONTAINERS[magic]?.();
  yield* container ? container(bytes.blocks, reading) : readText(bytes, reading);
}

async function* readText(bytes: Bytes, reading: Reading): AsyncGenerator<void> {
  const { options, report } = reading;
  const { head, all } = await peek(textOf(bytes, options.encoding, report), (seen) =>
    /\S\s*\S/.test(seen.join('')),
  );
  const start = head.join('');
  if (JSON_START.test(start)) {
    const { ObjectReader } = await import('../layouts/json/objects.js');
    const objects = new ObjectReader(reading);
    for await (const { rows, lines } of await jsonTexts(all, report)) {
      rows.forEach((text, index) => objects.read(text, lines[index]));
      yield;
    }
    objects.finish();
  } else if (/^\s*(```|\/\/|\/\*).*\n\s*[[{]/.test(start)) {
    throw report.error('JSON has no comments or code fences; remove this line', 1);
  } else if (/^"?__label__\S+ /m.test(start.slice(0, 10_000))) {
    throw report.error("this is fastText's format, whose rows have no ids; export it as JSON Lines or CSV");
  } else {
    yield* readTable(await sniffedRows(all, reading), reading);
  }
}
