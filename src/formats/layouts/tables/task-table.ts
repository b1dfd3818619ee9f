import type { Fields } from '../../check-field.js';

import { nestedIn } from '../cells.js';
import { bareName } from '../column-names.js';
import type { Header } from '../header.js';
import type { Reading, RowReader } from '../reading.js';

/** For each field, its usual names. The first that a table has is read. */
const NAMES = {
  text: [/^text$/, /^(sentence|content)$/],
  tokens: [/^tokens$/, /^words$/],
  url: [/^url$/, /^(image|audio)url$/, /^(image|audio)$/],
  width: [/^(image)?width$/],
  height: [/^(image)?height$/],
};

type Field = keyof typeof NAMES;

/** What each task is. */
export function taskTable(header: Header, reading: Reading): RowReader | undefined {
  const { report } = reading;
  if (header.candidates('task').length === 0) return undefined;
  const [task, project] = [
    header.use(header.find('task'), 'task'),
    header.use(header.find('project'), 'project'),
  ];
  const contentIn = contentReader(header, Object.keys(NAMES) as Field[], header.columns, task);
  if (header.unused.length > 0)
    report.note(`not used: ${header.list(header.unused)}; a task has ${Object.keys(NAMES).join(', ')}`);
  return (cells) =>
    reading.add(
      'tasks',
      { task: header.value(cells, task), ...contentIn?.(cells) },
      header.value(cells, project),
    );
}

/** Reads those of a task's `fields` that stand in `columns`. Undefined if none does. */
export function contentReader(
  header: Header,
  fields: Field[],
  columns: number[],
  task: number,
): ((cells: readonly unknown[]) => Fields) | undefined {
  const found = fields.flatMap((field) => {
    const [column] = NAMES[field].flatMap((pattern) =>
      header.where((name) => pattern.test(bareName(name)), columns),
    );
    return column === undefined
      ? []
      : [{ field, column: column === task ? column : header.use(column, field) }];
  });
  if (found.length === 0) return undefined;
  return (cells) => {
    const content: Fields = {};
    for (const { field, column } of found) {
      const value = header.value(cells, column);
      // Spans count the characters of a text as it stands, with any padding.
      if (value !== undefined)
        content[field] = field === 'text' ? cells[column] : field === 'tokens' ? tokensIn(value) : value;
    }
    return content;
  };
}

/** A sentence may well start with `[` and end with `]`, so a list in a cell has its words in quotation marks. */
function tokensIn(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return (/^\[['"].*['"]\]$/s.test(value) && nestedIn(value)) || value.split(/[ \t\r\n]+/);
}
