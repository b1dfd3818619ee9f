import { type Fields, isFields } from '../../checks/field.js';
import { hasUsualName } from '../column-names.js';
import { isContent, isId, isItem, isRater, namesAnswers, namesWorker } from '../hints.js';

/** A table that is stored by its columns: `{"task": [...], "label": [...]}`, and pandas' `columns` and `split`. */
export function byColumn(value: Fields): Fields[] | undefined {
  const { columns: names, data, index } = value;
  if (Array.isArray(names) && Array.isArray(data) && data.every(Array.isArray)) {
    return data.map((cells: unknown[], row) => ({
      ...(Array.isArray(index) && { index: index[row] as unknown }),
      ...Object.fromEntries(names.map((name, at): [string, unknown] => [String(name), cells[at]])),
    }));
  }
  const keys = Object.keys(value);
  const columns = Object.values(value).filter(
    (column): column is Fields => isFields(column) || Array.isArray(column),
  );
  if (keys.length < 2 || columns.length < keys.length) return undefined;
  const rows = Object.keys(columns[0]);
  if (columns.some((column) => Object.keys(column).length !== rows.length || isFields(column[rows[0]])))
    return undefined;
  const isColumnName = (key: string): boolean =>
    (['task', 'worker', 'label'] as const).some((role) => hasUsualName(key, role)) ||
    (!isItem(key) && [isId, isContent, namesWorker, namesAnswers].some((hint) => hint(key)));
  const areRaters =
    Array.isArray(columns[0]) &&
    keys.every((key) => isRater(key) || (!/\d/.test(key) && rows.length > keys.length));
  if (!keys.some(isColumnName) && !areRaters) return undefined;
  return rows.map((row) => Object.fromEntries(keys.map((key, at) => [key, columns[at][row]])));
}
