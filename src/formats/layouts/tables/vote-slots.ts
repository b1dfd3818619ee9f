import { groupedBy, shareOf } from '../../counting.js';
import { withoutPointZero } from '../cells.js';
import type { Header } from '../header.js';
import { namesAnswer, namesWorker, wordsOf } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { taskOfRow } from './vote-lists.js';

const PLACE = /(^| )(\d+|[a-z]|first|second|third|fourth|fifth)( |$)/;

/** A task a row, with a pair of columns for each vote: `worker_1,label_1,worker_2,label_2`. */
export function voteSlots(header: Header, reading: Reading): RowReader | undefined {
  const placeOf = (column: number): string => PLACE.exec(wordsOf(header.names[column]))![2];
  const stemOf = (column: number): string => wordsOf(header.names[column]).replace(PLACE, ' ').trim();
  const placed = header.where((name) => PLACE.test(wordsOf(name)));
  const slots = groupedBy(placed, placeOf).flatMap((columns) => {
    const [workers, labels] = [namesWorker, namesAnswer].map((hint) =>
      columns.filter((column) => hint(stemOf(column))),
    );
    return workers.length === 1 && labels.length === 1 ? [{ worker: workers[0], label: labels[0] }] : [];
  });
  // Answers agree within a row, and the names of those who gave them never do.
  const namesDiffer = (cells: string[]): boolean => {
    const names = slots.map(({ worker }) => header.text(cells, worker)).filter(Boolean);
    return new Set(names).size === names.length;
  };
  if (slots.length < 2 || shareOf(header.sample!, namesDiffer) < 0.95) return undefined;
  for (const { worker, label } of slots) {
    header.use(worker, 'worker');
    header.use(label, 'label');
  }
  const task = taskOfRow(header, reading);
  reading.report.layout = `task from ${header.describe(task)}, and ${slots.length} pairs of columns such as ${header.list([slots[0].worker, slots[0].label])}`;
  return (cells) => {
    for (const slot of slots) {
      const [worker, label] = [slot.worker, slot.label].map((column) =>
        withoutPointZero(header.value(cells, column)),
      );
      if (label !== undefined) reading.add('votes', { task: header.value(cells, task), worker, label });
    }
  };
}
