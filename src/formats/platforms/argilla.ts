import { type Fields, isFields } from '../check-field.js';
import { nestedIn } from '../layouts/cells.js';
import { Header, NO_COLUMN, ROW_NUMBER } from '../layouts/header.js';
import type { Reading } from '../layouts/reading.js';
import { addWork, type ObjectPlatform, objectsIn, type TablePlatform } from './platform.js';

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
  wrote: (value) => (isFields(value.fields) && 'responses' in value) || hubQuestions(value).length > 0,
  roles: { id: 'task', user_id: 'worker', value: 'label', status: 'marks drafts and discarded work' },
  read(value, reading) {
    const flat = { ...(isFields(value.fields) && value.fields), ...value };
    const header = new Header(Object.keys(flat), reading);
    const cells = Object.values(flat);
    const isFlagged = header.given('task') !== undefined;
    const usual = [header.named('id'), header.named('external_id'), ...header.candidates('task'), ROW_NUMBER];
    const ids = (isFlagged ? [header.find('task')] : usual).map((column) => header.value(cells, column));
    addResponses(
      ids.find((id) => id !== undefined),
      responsesOf(value),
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
      addResponses(header.value(cells, task), responses, reading);
    };
  },
};

function hubQuestions(record: Fields): [string, unknown][] {
  const isResponse = (item: unknown): boolean =>
    isFields(item) && 'user_id' in item && 'value' in item && 'status' in item;
  return Object.entries(record).filter(([, field]) => Array.isArray(field) && isResponse(field[0]));
}

function responsesOf(record: Fields): Response[] {
  const { responses } = record;
  const byQuestion = isFields(responses) ? Object.entries(responses) : hubQuestions(record);
  const byUser = objectsIn(responses).flatMap(({ values, ...response }) =>
    Object.entries(isFields(values) ? values : {}).map(
      ([question, answer]) => [question, [{ ...response, ...(answer as Fields) }]] as const,
    ),
  );
  return [...byQuestion, ...byUser].flatMap(([question, list]) =>
    objectsIn(list).map(({ user_id: user, value, status }) => ({ question, user, value, status })),
  );
}

function addResponses(task: unknown, responses: Response[], reading: Reading): void {
  if (responses.length === 0) reading.skip('a record with no response');
  for (const { question: id, user, value, status } of responses) {
    const question = { id };
    if (!reading.questions.accepts(question, reading.line)) continue;
    if (status === 'discarded') reading.skip('discarded work');
    else if (status === 'draft') reading.skip('a draft');
    else addWork({ task, worker: user, replies: [{ question, value }] }, reading);
  }
}
