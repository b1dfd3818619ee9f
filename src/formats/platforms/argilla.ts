import { type Fields, isFields } from '../checks/field.js';
import { contentId, joinedId, nestedIn } from '../layouts/cells.js';
import { NO_COLUMN, ROW_NUMBER } from '../layouts/column-roles.js';
import { Header } from '../layouts/header.js';
import type { Reading } from '../reading/reading.js';
import { type ObjectPlatform, objectsIn, type TablePlatform } from './platform.js';
import { addWork } from './work/work.js';
import { dataIn } from './work/content.js';
import type { Reply } from './work/replies.js';

const NAME = 'Argilla export';
const RESPONSES = '.responses';

/** One user's answer to one question. */
interface Response {
  question: string;
  user: unknown;
  value: unknown;
  status: unknown;
}

/** Records as the SDK nests them, as version 1 gave them to the Hub, and as the server's API does. */
export const argillaRecords: ObjectPlatform = {
  name: NAME,
  wrote: (value) =>
    (isFields(value.fields) && 'responses' in value) || Object.values(value).some(areResponses),
  roles: { id: 'task', user_id: 'worker', value: 'label', status: 'marks drafts and discarded work' },
  read(value, reading) {
    const flat = { ...(isFields(value.fields) && value.fields), ...value };
    const header = new Header(Object.keys(flat), reading);
    const ids = [header.named('id'), header.named('external_id')];
    addResponses(
      taskOf(header, Object.values(flat), ids, reading),
      responsesOf(value),
      reading,
      isFields(value.fields) ? value.fields : { text: value.text },
    );
  },
};

/** The Hub's records of version 1, saved as a table: each question's responses are a list in one cell. */
export const argillaCells: TablePlatform = {
  name: NAME,
  wrote: (header) => header.has('external_id') && questionsOf(header).length > 0,
  reader(header, reading) {
    const columns = questionsOf(header).map((column) => header.use(column, 'votes'));
    const id = header.findOr('task', header.named('external_id'));
    return (cells) => {
      const record = Object.fromEntries(
        columns.map((column) => [header.names[column], nestedIn(cells[column])]),
      );
      addResponses(
        taskOf(header, cells, [id], reading),
        responsesOf(record),
        reading,
        shownIn(header, cells),
      );
    };
  },
};

/** The older records of text classification, which have one annotation each. */
export const argillaTexts: ObjectPlatform = {
  name: NAME,
  wrote: (value) => 'annotation_agent' in value && 'prediction_agent' in value && 'status' in value,
  roles: { text: 'task', annotation_agent: 'worker', annotation: 'label', status: 'marks discarded work' },
  read({ text, inputs, annotation, annotation_agent: worker, status }, reading) {
    if (status === 'Discarded') return reading.skip('discarded work');
    const task = text ?? JSON.stringify(inputs);
    addWork(
      { task, worker, replies: [{ question: { id: 'annotation' }, value: annotation }], data: { text } },
      reading,
    );
  },
};

/** Flattened records, as on the Hub: for each question, lists of its responses, their users and their statuses. */
export const argillaColumns: TablePlatform = {
  name: NAME,
  wrote: (header) => header.names.some((name) => name.endsWith(`${RESPONSES}.users`)),
  reader(header, reading) {
    const task = header.findOr('task', header.has('id') ? header.named('id') : ROW_NUMBER);
    const questions = header
      .where((name) => name.endsWith(RESPONSES))
      .map((column) => {
        const name = header.names[header.use(column, 'votes')];
        const users = header.use(header.named(`${name}.users`), 'workers');
        const statuses = header.use(header.named(`${name}.status`), 'marks drafts and discarded work');
        return { question: name.slice(0, -RESPONSES.length), columns: [column, users, statuses] };
      });
    return (cells) => {
      const responses = questions.flatMap(({ question, columns }) => {
        const [values, users, statuses] = columns.map((column): unknown[] =>
          Object.values((column !== NO_COLUMN && nestedIn(cells[column])) || []),
        );
        return values.map((value, at) => ({ question, value, user: users[at], status: statuses[at] }));
      });
      addResponses(header.value(cells, task), responses, reading, shownIn(header, cells));
    };
  },
};

function questionsOf(header: Header): number[] {
  return header.where((name) => header.has(`${name}-suggestion`));
}

/** By reading, how many records have had each text. */
const TEXTS = new WeakMap<Reading, Map<string, number>>();

/** A record is a task even if it has no id, and the text of another. */
function taskOf(header: Header, cells: readonly unknown[], ids: number[], reading: Reading): unknown {
  if (header.given('task') !== undefined) return header.value(cells, header.find('task'));
  const id = ids.map((column) => header.value(cells, column)).find((value) => value !== undefined);
  if (id !== undefined) return id;
  const text = contentId(
    header.text(cells, header.candidates('task')[0] ?? ROW_NUMBER) || String(reading.row),
  );
  const counts = TEXTS.get(reading) ?? new Map<string, number>();
  const count = (counts.get(text) ?? 0) + 1;
  TEXTS.set(reading, counts.set(text, count));
  return count > 1 ? joinedId([text, String(count)]) : text;
}

function areResponses(field: unknown): boolean {
  const first: unknown = Array.isArray(field) && field[0];
  return isFields(first) && 'user_id' in first && 'value' in first && 'status' in first;
}

function responsesOf(record: Fields): Response[] {
  const { responses } = record;
  const byQuestion = isFields(responses)
    ? Object.entries(responses)
    : Object.entries(record).filter(([, field]) => areResponses(field));
  const byUser = objectsIn(responses).flatMap(({ values, ...response }) =>
    Object.entries(isFields(values) ? values : {}).map(
      ([question, answer]) => [question, [{ ...response, ...(answer as Fields) }]] as const,
    ),
  );
  return [...byQuestion, ...byUser].flatMap(([question, list]) =>
    objectsIn(list).map(({ user_id: user, value, status }) => ({ question, user, value, status })),
  );
}

function addResponses(task: unknown, responses: Response[], reading: Reading, data: Fields): void {
  if (responses.length === 0) reading.skip('a record with no response');
  for (const { question: id, user, value, status } of responses) {
    const question = { id };
    const reply = replyOf(question, value);
    if (reading.questions.isChosen && !reading.questions.isWanted(question)) {
      reading.questions.accepts(question, reading.line);
      continue;
    }
    if (status === 'discarded') reading.skip('discarded work');
    else if (status === 'draft') reading.skip('a draft');
    else addWork({ task, worker: user, replies: [reply], data }, reading);
  }
}

/** On the Hub, a list of spans or of ranks is an object of lists. */
function replyOf(question: Reply['question'], given: unknown): Reply {
  const lists = isFields(given)
    ? Object.entries(given).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]))
    : [];
  const value =
    lists.length > 1
      ? lists[0][1].map((_, at) => Object.fromEntries(lists.map(([name, list]) => [name, list[at]])))
      : given;
  return {
    question,
    value: value ?? null,
    kind: objectsIn(value).some((item) => 'rank' in item) ? 'pair' : undefined,
  };
}

/** A record's fields, which are the columns that belong to no question. */
function shownIn(header: Header, cells: readonly unknown[]): Fields {
  return dataIn(
    header,
    cells,
    header.where((name) => !/\.|-suggestion|^(status|metadata)$/.test(name), header.unused),
  );
}
