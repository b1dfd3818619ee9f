import { NO_COLUMN } from '../column-roles.js';
import type { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';

/** A worker a row, with their kind or their group. An empty cell says nothing. */
export function workerTable(header: Header, reading: Reading): RowReader {
  const [worker, kind, group] = (['listedWorker', 'kind', 'group'] as const).map((role) => header.find(role));
  if (worker === NO_COLUMN || (kind === NO_COLUMN && group === NO_COLUMN && header.sample)) {
    throw reading.report.error(
      `a table of workers has a column "worker", and "kind" or "group", but its columns are ${header.list()}`,
      reading.line,
    );
  }
  for (const [role, column] of Object.entries({ worker, kind, group })) header.use(column, role);
  return (cells) =>
    reading.add('workers', {
      worker: header.value(cells, worker),
      kind: header.text(cells, kind).toLowerCase() || undefined,
      group: header.value(cells, group),
    });
}
