import type { Fields } from '../../checks/field.js';
import { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';

/** Known answers as `{"t1": "cat", "t2": "dog"}`. */
export function answerMap(value: Fields, reading: Reading): Fields[] | undefined {
  const { role, line, report } = reading;
  if (role !== 'gold' && role !== 'audits') return undefined;
  const header = new Header(Object.keys(value), reading);
  const isRow =
    header.candidates('task').some((column) => column >= 0) || header.candidates('truth').length > 0;
  if (isRow || line !== 1 || report.taken[role] > 0) return undefined;
  return Object.entries(value).map(([task, label]) => ({ task, label }));
}
