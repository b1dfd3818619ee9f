// A classifier's probabilities in a file of predictions: a column for each class, or one that holds an object.
import { quote } from '../../../messages/wording.js';
import { rejectionOf } from '../../checks/chunk.js';
import { isFields } from '../../checks/field.js';
import { checkProbabilities } from '../../checks/task.js';
import { renamed } from '../../reading/row-answer.js';
import { nestedIn } from '../cells.js';
import type { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';
import { featureIn } from '../tasks/numbers.js';

const OF_CLASS = /^(?:p|prob|proba|probability)_(.+)$/is;

/** None unless the file is one of predictions. */
export function probabilityColumns(header: Header, { role }: Reading): number[] {
  if (role !== 'predictions') return [];
  const ofClasses = header.where((name) => OF_CLASS.test(name));
  return ofClasses.length > 1 ? ofClasses : header.where((name) => /^probabilities$/i.test(name)).slice(0, 1);
}

/** A row's probabilities by class, if it has any. With no label, any fault in them is left for the check to name. */
export function probabilitiesIn(
  header: Header,
  columns: number[],
  cells: readonly unknown[],
  label: unknown,
  reading: Reading,
): unknown {
  const given = byClass(header, columns, cells, reading);
  if (given === undefined || label === undefined) return given;
  try {
    const name = String(renamed(label, reading.options));
    if (Object.hasOwn(checkProbabilities(given), name)) return given;
    reading.report.warn(
      `no probability is of the label ${quote(name)}; such rows count by their label`,
      reading.line,
    );
  } catch (error) {
    const { message } = rejectionOf(error);
    reading.report.warn(`${message.replace(/, not .*/s, '')}; such rows count by their label`, reading.line);
  }
  return undefined;
}

function byClass(
  header: Header,
  columns: number[],
  cells: readonly unknown[],
  { options }: Reading,
): unknown {
  const values = columns.map((column) => header.value(cells, column));
  const whole = columns.length === 1 ? (nestedIn(values[0]) ?? values[0]) : undefined;
  if (columns.length === 1 && !isFields(whole)) return whole;
  const entries = whole
    ? Object.entries(whole)
    : columns.map((column, at): [string, unknown] => [OF_CLASS.exec(header.names[column])![1], values[at]]);
  const chances = new Map<string, unknown>();
  for (const [given, cell] of entries) {
    const [name, chance] = [String(renamed(given, options)), featureIn(cell, options.decimal)];
    const earlier = chances.get(name);
    // --relabel may merge two classes.
    if (chance !== null) chances.set(name, chance === undefined ? cell : chance + Number(earlier ?? 0));
  }
  return chances.size > 0 ? Object.fromEntries(chances) : undefined;
}
