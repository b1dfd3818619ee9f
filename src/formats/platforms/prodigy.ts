import { type Fields, isFields } from '../checks/field.js';
import { readAs, whyOtherKind } from '../doubts/kinds.js';
import { contentId, joinedId } from '../layouts/cells.js';
import type { Reading } from '../reading/reading.js';
import { isScalar, type ObjectPlatform, objectsIn, workerOf } from './platform.js';
import { addWork } from './work/work.js';
import type { Reply } from './work/replies.js';

/** The interfaces in which a person marks or writes something, and accepts the task only to hand it in. */
const MANUAL_VIEWS = new Map<unknown, Pick<Reply, 'kind' | 'unread'>>([
  ['ner_manual', { kind: 'spans' }],
  ['spans_manual', { kind: 'spans' }],
  ['pos_manual', { kind: 'spans' }],
  ['audio_manual', { unread: 'regions of audio' }],
  ['relations', { unread: 'relations' }],
  // Its spans show whether they are boxes or outlines.
  ['image_manual', {}],
  ['text_input', { kind: 'text' }],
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
  const { answer, accept, label, options, config } = value;
  if (answer === 'ignore') return reading.skip('ignored work');
  const isChoice = Array.isArray(accept) || Array.isArray(options);
  const marked = markedIn(value);
  if ((isChoice || marked.length > 0) && answer !== 'accept') return reading.skip('rejected work');
  if (
    isFields(config) &&
    config.choice_style === 'multiple' &&
    reading.options.answer === undefined &&
    !reading.questions.isChosen
  )
    throw reading.report.doubt(whyOtherKind('labels', 'by their choice_style'), [readAs('labels', true)], {
      line: reading.line,
    });
  // Each suggestion that is put to a person is a task of its own.
  const spans = objectsIn(value.spans).map(({ start, end, label }) =>
    [label, start, end].filter(isScalar).join(' '),
  );
  const suggestion =
    isChoice || marked.length > 0 ? [] : [...(isScalar(label) ? [String(label)] : []), ...spans];
  const name = nameOf(value, reading);
  const task = suggestion.length > 0 ? contentId(joinedId([name, ...suggestion])) : name;
  const replies = isChoice
    ? [{ question: { id: 'choice' }, value: accept ?? [] }, ...marked]
    : marked.length > 0
      ? marked
      : [{ question: { id: 'binary' }, value: answer }];
  const [left, right] = objectsIn(options).map(({ id }) => id);
  const { text, image, audio } = value;
  const data =
    reading.kind === 'pair'
      ? { left, right }
      : { text: image === undefined ? text : undefined, image, audio, path: value.path };
  addWork({ task, worker, replies, data, size: value }, reading);
}

/** What the worker marked or wrote. Prodigy leaves out `spans` where nothing was marked. */
function markedIn(value: Fields): Reply[] {
  const { _view_id: view, label, spans = [], user_input: text = '' } = value;
  const manual = MANUAL_VIEWS.get(view);
  if (manual)
    return [
      manual.kind === 'text'
        ? { question: { id: 'user_input' }, value: text, ...manual }
        : { question: { id: 'spans' }, value: spans, ...manual },
    ];
  if ((view !== 'blocks' && view !== undefined) || label !== undefined) return [];
  const replies: Reply[] = [];
  if ('tokens' in value && (view === 'blocks' || 'spans' in value))
    replies.push({ question: { id: 'spans' }, value: spans, kind: 'spans' });
  else if ('image' in value && 'spans' in value) replies.push({ question: { id: 'spans' }, value: spans });
  for (const id of ['user_input', 'transcript'])
    if (id in value) replies.push({ question: { id }, value: value[id], kind: 'text' });
  return replies;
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
