import { ByteWriter, ParquetWriter } from 'hyparquet-writer';

import { TEXT_COLUMNS } from './cells.js';
import type { Table } from './tables.js';

type SchemaElement = ParquetWriter['schema'][number];

const GROUP_ROWS = 100_000;

/** Columns that may be null all through a row group, which then does not show their type. */
const TEXTS = [
  'question',
  'task',
  'label',
  'worker',
  'status',
  'profile',
  'kind',
  'group',
  'swaps',
  'correlatedWith',
  'plausible',
  'purpose',
  'crowdLabel',
  'movedBy',
  'similarTasks',
  'item',
  'left',
  'right',
  ...TEXT_COLUMNS,
];
const FLAGS = [
  'tie',
  'calibrated',
  'certified',
  'degraded',
  'banned',
  'inferred',
  'contradicted',
  'byFeatures',
];
const COUNTS = ['votes', 'goldVotes', 'rank', 'reviews'];

/** A table as the bytes of a Parquet file. Ids are exactly as they were read, and numbers keep all their digits. */
export function parquetBytes({ columns, rows }: Table): Uint8Array {
  const writer = new ByteWriter();
  let file: ParquetWriter | undefined;
  let group: unknown[][] = [];
  const flush = (): void => {
    const data = columns.map((_, at) => group.map((row) => cellOf(row[at])));
    file ??= new ParquetWriter({
      writer,
      schema: [
        { name: 'root', num_children: columns.length },
        ...columns.map((name, at) => fieldOf(name, data[at])),
      ],
    });
    const columnData = columns.map((name, at) => ({ name, data: data[at] }));
    if (group.length > 0) void file.write({ columnData, rowGroupSize: GROUP_ROWS });
    group = [];
  };
  for (const row of rows) if (group.push(row) === GROUP_ROWS) flush();
  flush();
  void file?.finish();
  return new Uint8Array(writer.getBuffer());
}

function fieldOf(name: string, cells: unknown[]): SchemaElement {
  const field = { name, repetition_type: 'OPTIONAL' } as const;
  const type = typeof cells.find((cell) => cell !== null);
  if (type === 'string' || TEXTS.includes(name))
    return { ...field, type: 'BYTE_ARRAY', converted_type: 'UTF8' };
  if (type === 'boolean' || FLAGS.includes(name)) return { ...field, type: 'BOOLEAN' };
  return { ...field, type: COUNTS.includes(name) ? 'INT32' : 'DOUBLE' };
}

function cellOf(value: unknown): unknown {
  return Array.isArray(value) ? value.join('|') : (value ?? null);
}
