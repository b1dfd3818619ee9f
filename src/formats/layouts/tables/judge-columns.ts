import { counted } from '../../../messages/wording.js';
import { choosesSides, sideColumns } from '../answers/sides.js';
import type { Header } from '../header.js';
import { isSummary } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';

/** A pair a row, and a column for each worker's winner. */
export function judgeColumns(header: Header, reading: Reading): RowReader | undefined {
  const sides = sideColumns(header);
  if (!sides || header.candidates('worker').length > 0) return undefined;
  const task = header.find('task');
  const known = [...sides, ...header.partsOf(task)];
  const judges = header
    .where((name) => !isSummary(name))
    .filter((column) => !known.includes(column) && choosesSides(header, sides, column));
  if (judges.length < 2) return undefined;
  header.use(task, 'task');
  for (const column of sides) header.use(column, 'items');
  for (const column of judges) header.use(column, 'votes');
  reading.report.layout ||=
    `a column for each of ${counted(judges.length, 'worker')}: ${header.list(judges)}` +
    (header.unused.length > 0 ? `; not used: ${header.list(header.unused)}` : '');
  const names = sides.map((column) => header.names[column]);
  return (cells) => {
    const [id, left, right] = [task, ...sides].map((column) => header.value(cells, column));
    for (const column of judges) {
      const winner = header.value(cells, column);
      if (winner !== undefined)
        reading.add('votes', {
          task: id,
          worker: header.names[column],
          label: { left, right, winner, names },
        });
    }
  };
}
