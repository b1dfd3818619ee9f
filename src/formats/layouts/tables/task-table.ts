import type { Fields } from '../../check-field.js';
import { columnLike } from '../answers/columns.js';
import { nestedIn } from '../cells.js';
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

/** What each task is. */
export function taskTable(header: Header, reading: Reading): RowReader | undefined {
  const { report } = reading;
  if (header.candidates('task').length === 0) return undefined;
  const [task, project] = [
    header.use(header.find('task'), 'task'),
    header.use(header.find('project'), 'project'),
  ];
  const columns = Object.entries(NAMES).flatMap(([field, patterns]) => {
    const column = patterns
      .map((pattern) => columnLike(header, pattern))
      .find((column) => column !== undefined);
    return column === undefined
      ? []
      : [{ field, column: column === task ? column : header.use(column, field) }];
  });
  if (header.unused.length > 0)
    report.note(`not used: ${header.list(header.unused)}; a task has ${Object.keys(NAMES).join(', ')}`);
  return (cells) => {
    const item: Fields = { task: header.value(cells, task) };
    for (const { field, column } of columns) {
      const value = header.value(cells, column);
      if (value === undefined) continue;
      // Spans count the characters of a text as it stands, with any padding.
      item[field] = field === 'text' ? cells[column] : field === 'tokens' ? tokensIn(value) : value;
    }
    reading.add('tasks', item, header.value(cells, project));
  };
}

/** A sentence may well start with `[` and end with `]`, so a list in a cell has its words in quotation marks. */
function tokensIn(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return (/^\[['"].*['"]\]$/s.test(value) && nestedIn(value)) || value.split(/[ \t\r\n]+/);
}
