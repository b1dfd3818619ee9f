import { basename } from 'node:path';
import { NO_COLUMN } from '../header.js';
import type { Header } from '../header.js';
import type { Reading, RowReader } from '../reading.js';

/** The columns that could hold the answer of a file of gold, audits or predictions. */
export function answerColumns(header: Header, { role }: Reading): number[] {
  const named = header.candidates(role === 'predictions' ? 'prediction' : 'truth');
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
  const label = named === NO_COLUMN ? answerColumns(header, reading)[0] : named;
  const model = role === 'predictions' ? header.find('model') : NO_COLUMN;
  for (const [name, column] of Object.entries({ task, project, label, model })) header.use(column, name);
  const fileName = basename(report.name).replace(/(\.\w+)?(\.gz)?$/i, '');
  if (header.columns.length > 2) report.layout ||= `answers from ${header.list(answers?.columns ?? [label])}`;
  return (cells) => {
    const answer = {
      task: header.value(cells, task),
      label: answers ? answers.valueOf(cells) : header.value(cells, label),
      model: model === NO_COLUMN ? fileName : header.value(cells, model),
    };
    if (answers?.areParts) reading.addPart(role, answer, header.value(cells, project));
    else reading.add(role, answer, header.value(cells, project));
  };
}
