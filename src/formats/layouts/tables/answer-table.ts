import { basename } from 'node:path';
import type { Fields } from '../../checks/field.js';
import { NO_COLUMN } from '../column-roles.js';
import type { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { probabilitiesIn, probabilityColumns } from './probability-columns.js';

/** The columns that could hold the answer of a file of gold, audits or predictions. */
export function answerColumns(header: Header, reading: Reading): number[] {
  const named = header.candidates(reading.role === 'predictions' ? 'prediction' : 'truth');
  const chances = probabilityColumns(header, reading);
  if (named.length === 0 && chances.length > 0) return chances;
  if (named.length > 0 || header.columns.length !== 2 || !header.sample) return named;
  const tasks = header.candidates('task');
  return tasks.length === 1 ? header.columns.filter((column) => column !== tasks[0]) : [];
}

/** A known answer or a prediction a row. A file of predictions with no model column is named after itself. */
export function answerTable(header: Header, reading: Reading): RowReader | undefined {
  const { role, report } = reading;
  const answers = reading.format?.columns(header, reading);
  if (header.candidates('task').length === 0 && !answers?.needNoTask) return undefined;
  // The other column of two may be a list of regions, but never a comparison.
  if (
    !answers &&
    (answerColumns(header, reading).length === 0 ||
      (reading.format && reading.format.nothing === undefined && !reading.format.isPlain))
  )
    return undefined;
  const [task, project] = [header.find('task'), header.find('project')];
  const named = answers?.columns[0] ?? header.find(role === 'predictions' ? 'prediction' : 'truth');
  for (const column of answers?.columns ?? []) header.use(column, 'label');
  const chances = probabilityColumns(header, reading);
  for (const column of chances) header.use(column, 'probability');
  const label = named === NO_COLUMN && chances.length === 0 ? answerColumns(header, reading)[0] : named;
  const model = role === 'predictions' ? header.find('model') : NO_COLUMN;
  for (const [name, column] of Object.entries({ task, project, label, model })) header.use(column, name);
  const fileName = basename(report.name).replace(/(\.\w+)?(\.gz)?$/i, '');
  if (chances.length > 0) {
    const labels = label === NO_COLUMN ? '' : `answers from ${header.list([label])}, `;
    report.layout ||= `${labels}probabilities from ${header.list(chances)}`;
  }
  if (
    role === 'predictions' &&
    named === NO_COLUMN &&
    /^(p|proba?|probability)(_|$)/i.test(header.names[label] ?? '')
  )
    throw report.error(
      `${header.list([label])} is one probability; give each class a column, as in p_cat and p_dog`,
    );
  if (header.columns.length > 2) report.layout ||= `answers from ${header.list(answers?.columns ?? [label])}`;
  return (cells) => {
    const answer: Fields = {
      task: header.value(cells, task),
      label: answers ? answers.valueOf(cells) : header.value(cells, label),
      model: model === NO_COLUMN ? fileName : header.value(cells, model),
    };
    if (chances.length > 0)
      answer.probabilities = probabilitiesIn(header, chances, cells, answer.label, reading);
    if (answers?.areParts) reading.addPart(role, answer, header.value(cells, project));
    else reading.add(role, answer, header.value(cells, project));
  };
}
