import { Readable } from 'node:stream';
import { arrayBuffer } from 'node:stream/consumers';
import { type ColumnData, parquetMetadata, parquetRead, parquetReadObjects, parquetSchema } from 'hyparquet';
import { compressors as packaged } from 'hyparquet-compressors';
import { decompress } from '../../codecs/fzstd.js';
import type { Reading } from '../../reading/reading.js';
import { readRecords, type RecordGroup } from './records.js';
import { MOST_UNPACKED, tooLarge } from './unpacked-size.js';

const compressors = { ...packaged, ZSTD: (page: Uint8Array) => decompress(page) };

/** A run of one value takes a few bytes however long it is, so bytes alone bound no memory. */
const MOST_VALUES = 30_000_000;

/** A Parquet file has its index at its end, so its bytes are held whole. Its row groups are unpacked one by one. */
export function readParquet(blocks: AsyncIterable<Buffer>, reading: Reading): AsyncGenerator<void> {
  return readRecords(rowGroups(blocks, reading), 'Parquet', reading);
}

async function* rowGroups(
  blocks: AsyncIterable<Buffer>,
  { report, role }: Reading,
): AsyncGenerator<RecordGroup> {
  const file = await arrayBuffer(Readable.from(blocks));
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children;
  const isWide = role === 'tasks' && fields.every(({ children }) => children.length === 0);
  const names = fields.map(({ element }) => element.name);
  let rowStart = 0;
  for (const { columns, num_rows: rows } of metadata.row_groups) {
    const total = (field: 'total_uncompressed_size' | 'num_values'): number =>
      columns.reduce((sum, { meta_data: column }) => sum + Number(column?.[field] ?? 0), 0);
    if (total('total_uncompressed_size') > MOST_UNPACKED) throw tooLarge('a row group', report);
    if (Math.max(total('num_values'), Number(rows)) > MOST_VALUES) {
      throw report.error(
        `a row group has more than the limit of ${MOST_VALUES / 1e6} million values; save it with smaller ones`,
      );
    }
    const rowEnd = rowStart + Number(rows);
    // Strings are marked as such. Other bytes, read as UTF-8, would merge ids.
    const options = { file, metadata, compressors, rowStart, rowEnd, utf8: false };
    if (rowEnd > rowStart)
      yield isWide
        ? { names, records: await rowsOf(options, names) }
        : { records: await parquetReadObjects(options) };
    rowStart = rowEnd;
  }
}

/** An object of some hundred features takes five times the time and the memory of a list that is made as it is read. */
async function rowsOf(
  options: Parameters<typeof parquetReadObjects>[0],
  names: string[],
): Promise<Iterable<unknown[]>> {
  const pages = new Map(names.map((name) => [name, [] as ColumnData[]]));
  await parquetRead({ ...options, onChunk: (page) => pages.get(page.columnName)!.push(page) });
  const columns = [...pages.values()];
  return (function* () {
    for (let row = options.rowStart!; row < options.rowEnd!; row++) {
      yield columns.map((left): unknown => {
        while (left[0].rowEnd <= row) left.shift();
        return left[0].columnData[row - left[0].rowStart];
      });
    }
  })();
}
