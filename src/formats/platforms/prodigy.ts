import { type Fields, isFields } from '../check-field.js';
import type { OtherKind } from '../layouts/answers/formats.js';
import { contentId, joinedId } from '../layouts/cells.js';
import type { Reading } from '../layouts/reading.js';
import { addWork, isScalar, type ObjectPlatform, objectsIn, workerOf } from './platform.js';

/** The interfaces in which a person marks or writes something, and accepts the task only to hand it in. */
const MANUAL_VIEWS = new Map<unknown, OtherKind>([
  ['ner_manual', 'spans'],
  ['spans_manual', 'spans'],
  ['pos_manual', 'spans'],
  ['audio_manual', 'spans'],
  ['relations', 'spans'],
  ['image_manual', 'boxes'],
  ['text_input', 'text'],
]);

/** By reading, the input that each name was first given to. */
const NAMED = new WeakMap<Reading, Map<string, unknown>>();

/** What `db-out` writes. `answer` is the button that was pressed, which is the vote only if there were no options. */
export const prodigy: ObjectPlatform = {
  name: 'Prodigy export',
  wrote: (value) => '_task_hash' in value && ('answer' in value || 'versions' in value),
  roles: {
    _input_hash: 'task',
    _annotator_id: 'worker',
    accept: 'label',
    answer: 'label, if there were no options',
  },
  read(value, reading) {
    // A review keeps each answer that was reviewed, with the sessions that gave it.
    const versions = objectsIn(value.versions).filter(({ sessions }) => Array.isArray(sessions));
    if (versions.length === 0)
      return readAnswer(value, workerOf(value._annotator_id ?? value._session_id, reading), reading);
    for (const version of versions) {
      const whole = { ...version, _input_hash: value._input_hash, _task_hash: value._task_hash };
      for (const session of version.sessions as unknown[]) readAnswer(whole, session, reading);
    }
  },
};

function readAnswer(value: Fields, worker: unknown, reading: Reading): void {
  const { answer, accept, label, _view_id: view } = value;
  if (answer === 'ignore') return reading.skip('ignored work');
  const isChoice = Array.isArray(accept) || Array.isArray(value.options);
  const isMarked =
    view === 'blocks' || view === undefined
      ? 'spans' in value && 'tokens' in value && label === undefined
      : false;
  const kind =
    MANUAL_VIEWS.get(view) ??
    (isMarked ? 'spans' : 'user_input' in value && label === undefined ? 'text' : undefined);
  if (!isChoice && kind) return reading.skipKind(kind);
  if (isChoice && answer !== 'accept') return reading.skip('rejected work');
  // Each suggestion that is put to a person is a task of its own.
  const spans = objectsIn(value.spans).map(({ start, end, label }) =>
    [label, start, end].filter(isScalar).join(' '),
  );
  const suggestion = isChoice ? [] : [...(isScalar(label) ? [String(label)] : []), ...spans];
  const name = nameOf(value, reading);
  const task = suggestion.length > 0 ? contentId(joinedId([name, ...suggestion])) : name;
  const question = { id: isChoice ? 'choice' : 'binary' };
  addWork({ task, worker, replies: [{ question, value: isChoice ? accept : answer }] }, reading);
}

/** An input by a name that a person knows, and by its hash too if another has that name. */
function nameOf(value: Fields, reading: Reading): string {
  const { taskColumn } = reading.options;
  const meta = isFields(value.meta) ? value.meta : {};
  if (taskColumn !== undefined) {
    const given = taskColumn.split(',').map((key) => value[key] ?? meta[key.replace(/^meta\./, '')]);
    if (given.every(isScalar)) return given.length === 1 ? String(given[0]) : joinedId(given.map(String));
    throw reading.report.error(
      `--task-column names ${JSON.stringify(taskColumn)}, which this task lacks`,
      reading.line,
    );
  }
  const hash = value._input_hash ?? value._task_hash;
  const own = [
    value.id,
    meta.id,
    value.text,
    value.path,
    meta.file,
    value.image,
    value.audio,
    value.video,
    hash,
  ];
  const name = contentId(String(own.filter(isScalar).find((part) => !String(part).startsWith('data:'))));
  const named = NAMED.get(reading) ?? new Map<string, unknown>();
  NAMED.set(reading, named);
  if (!named.has(name)) named.set(name, hash);
  return named.get(name) === hash ? name : joinedId([name, JSON.stringify(hash)]);
}
