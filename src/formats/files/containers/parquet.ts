import { Readable } from 'node:stream';
import { arrayBuffer } from 'node:stream/consumers';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { compressors as packaged } from 'hyparquet-compressors';
import { decompress } from '../../codecs/fzstd.js';
import type { Reading } from '../../layouts/reading.js';
import { readRecords } from './records.js';
import { MOST_UNPACKED, tooLarge } from './unpacked-size.js';

const compressors = { ...packaged, ZSTD: (page: Uint8Array) => decompress(page) };

/** A run of one value takes a few bytes however long it is, so bytes alone bound no memory. */
const MOST_VALUES = 30_000_000;

/** A Parquet file has its index at its end, so its bytes are held whole. Its row groups are unpacked one by one. */
export function readParquet(blocks: AsyncIterable<Buffer>, reading: Reading): AsyncGenerator<void> {
  return readRecords(rowGroups(blocks, reading), 'Parquet', reading);
}

async function* rowGroups(blocks: AsyncIterable<Buffer>, { report }: Reading): AsyncGenerator<unknown[]> {
  const file = await arrayBuffer(Readable.from(blocks));
  const metadata = parquetMetadata(file);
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
    if (rowEnd > rowStart)
      yield await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd, utf8: false });
    rowStart = rowEnd;
  }
}
