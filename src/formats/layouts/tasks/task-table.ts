import type { Fields } from '../../checks/field.js';
import { numberIn } from '../decimals.js';
import { nestedIn, withoutPointZero } from '../cells.js';
import { bareName } from '../column-names.js';
import type { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { isNumber } from './feature-choice.js';
import { isGap } from './numbers.js';
import { TaskRows } from './task-rows.js';

/** For each field, its usual names. The first that a table has is read. */
const NAMES = {
  text: [/^text$/, /^(sentence|content)$/],
  tokens: [/^tokens$/, /^words$/],
  url: [/^url$/, /^(image|audio)url$/, /^(image|audio)$/],
  width: [/^(image)?width$/],
  height: [/^(image)?height$/],
  segment: [/^segment$/],
  links: [/^links$/],
  group: [/^group$/],
  position: [/^position$/],
};

type Field = keyof typeof NAMES;

const SIZE: Field[] = ['width', 'height'];
const BESIDE_SIZE = (Object.keys(NAMES) as Field[]).filter((field) => !SIZE.includes(field));

const READERS: Partial<Record<Field, (value: unknown, task: unknown) => unknown>> = {
  tokens: tokensIn,
  links: linksIn,
  segment: withoutPointZero,
  group: withoutPointZero,
  position: (value) => (isGap(value) ? undefined : numberIn(value)),
};

/** What each task is. Its other numeric columns are its features. */
export function taskTable(header: Header, reading: Reading): RowReader | undefined {
  if (header.candidates('task').length === 0) return undefined;
  const [task, project] = [
    header.use(header.find('task'), 'task'),
    header.use(header.find('project'), 'project'),
  ];
  if (reading.file.isBoth) return besideVotes(header, reading, task, project);
  const columns = header.columns.filter((column) => !isCount(header, column));
  const contentIn = contentReader(header, BESIDE_SIZE, columns, task);
  const sizeIn = showsPictures(header, reading) ? contentReader(header, SIZE, columns, task) : undefined;
  const roles = header.roles.map(([, role]) => role);
  if (roles.includes('position') && !roles.includes('group'))
    reading.report.warn('a position counts only within a group, and there is no column "group"');
  const rows = (reading.taskRows ??= new TaskRows(reading));
  return (cells) => {
    const fields = { task: header.value(cells, task), ...contentIn?.(cells), ...sizeIn?.(cells) };
    rows.add({ fields, project: header.value(cells, project), header, cells });
  };
}

/** In a table of votes, a number may be a vote, a worker or a time. So it gives only what its tasks showed. */
function besideVotes(header: Header, reading: Reading, task: number, project: number): RowReader {
  const contentIn = contentReader(header, ['text', 'tokens', 'url'], header.columns, task);
  if (!contentIn)
    throw reading.report.error(
      '--tasks reads only the columns text, tokens and url of a file of votes, and it has none',
    );
  reading.report.layout = 'what they showed';
  const seen = new Set<string>();
  return (cells) => {
    const [id, name, content] = [header.value(cells, task), header.value(cells, project), contentIn(cells)];
    if (Object.keys(content).length === 0 || seen.size === seen.add(JSON.stringify([name, id])).size) return;
    reading.add('tasks', { task: id, ...content }, name);
  };
}

/** A column called `words` or `tokens` may say how many there are, and one called `sentence` which it is. */
function isCount(header: Header, column: number): boolean {
  if (!/^(words|tokens|sentence|content|image|audio)$/.test(bareName(header.names[column]))) return false;
  const examples = header.examples(column);
  return examples.length > 0 && examples.every(isNumber);
}

/** Otherwise a width and a height are features like any other, such as those of a petal. */
function showsPictures(header: Header, { options: { answer } }: Reading): boolean {
  const isSize = (name: string): boolean => SIZE.some((field) => NAMES[field][0].test(bareName(name)));
  const isOnlySize = header.where(isSize, header.unused).length === header.unused.length;
  const hasUrl = header.roles.some(([, role]) => role === 'url');
  return answer === 'boxes' || answer === 'mask' || hasUrl || (answer === undefined && isOnlySize);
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
      if (value === undefined) continue;
      const read = READERS[field];
      content[field] = field === 'text' ? cells[column] : read ? read(value, cells[task]) : value;
    }
    return content;
  };
}

/** A sentence may well start with `[` and end with `]`, so a list in a cell has its words in quotation marks. */
function tokensIn(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return (/^\[['"].*['"]\]$/s.test(value) && nestedIn(value)) || value.split(/[ \t\r\n]+/);
}

/** pandas writes a lone link `2` as `2.0`, and then has not done so to the tasks. */
function linksIn(value: unknown, task: unknown): unknown {
  if (isGap(value)) return undefined;
  if (typeof value !== 'string') return Array.isArray(value) ? value : [value];
  const links = value.split('|').map((link) => link.trim());
  const isRounded = withoutPointZero(task) === task;
  return nestedIn(value) ?? links.filter(Boolean).map((link) => (isRounded ? withoutPointZero(link) : link));
}
