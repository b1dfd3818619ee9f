import { isFields } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { briefly } from '../doubts/evidence.js';
import { ANNOTATION_STAMP, TASK_DATA } from '../doubts/files.js';
import { type OtherKind, regionKind } from '../layouts/answers/formats.js';
import { contentId, joinedId, nestedIn } from '../layouts/cells.js';
import { hasUsualName } from '../layouts/column-names.js';
import { type Header, UNUSED } from '../layouts/header.js';
import type { Reading } from '../layouts/reading.js';
import { addGoldOf, answerQuestions, goldColumnOf, likelyAnswers } from './answer-column.js';
import { addWork, answersOf, isScalar, objectsIn } from './platform.js';
import type { ObjectPlatform, Reply, TablePlatform } from './platform.js';

const NAME = 'Label Studio export';
const OWN_COLUMNS =
  /^(id|annotator|annotation_id|created_at|updated_at|lead_time|agreement|history|was_cancelled)$/i;
const UPLOAD = /^.*?\/?upload\/(\d+\/)?[\da-f]{6,}-/;
/** A choice that has one of these is about a region, and not about the task. */
const REGION_FIELDS = ['start', 'x', 'points', 'rle'];

/** The JSON export: a task with its annotations and predictions. Drafts and history hold no votes. */
export const labelStudioTasks: ObjectPlatform = {
  name: NAME,
  wrote: (value) => isFields(value.data) && Array.isArray(value.annotations ?? value.completions),
  roles: {
    id: 'task',
    completed_by: 'worker',
    result: 'label',
    ground_truth: 'marks gold',
    predictions: 'predictions',
  },
  read(value, reading) {
    const data = Object.values(value.data as Fields);
    const task = reading.options.filePerWorker ? dataId(data) : value.id;
    const annotations = objectsIn(value.annotations ?? value.completions);
    if (annotations.length === 0) reading.skip('a task with no annotation');
    for (const annotation of annotations) {
      const reason = whyNoVote(annotation);
      const worker = reading.options.filePerWorker ? reading.file.worker : authorOf(annotation);
      const replies = resultReplies(annotation.result);
      const isGold = annotation.ground_truth === true;
      const kind =
        replies.length === 0 && otherKindOf(objectsIn(annotation.result).map(({ value }) => value));
      showInstall(data, annotation.created_at, reading);
      if (reason) reading.skip(reason);
      else if (kind) reading.skipKind(kind);
      else
        addWork(
          { task, worker, replies, isGold, ref: isGold ? goldRef(annotation.id) : annotation.id },
          reading,
        );
    }
    for (const { result, model_version: version } of objectsIn(value.predictions)) {
      for (const { question, choices } of answersOf(resultReplies(result), reading)) {
        const prediction = { task, model: version || 'model', label: choices[0] };
        if (choices.length === 1) reading.add('predictions', prediction, undefined, question);
      }
    }
  },
};

/** The CSV, TSV and JSON-MIN exports: an annotation a row, with the task's data beside the answers. */
export const labelStudioTable: TablePlatform = {
  name: NAME,
  wrote: (header) =>
    header.has('id', 'annotator', 'annotation_id') &&
    (header.has('lead_time') || header.candidates('task').every((column) => column === header.named('id'))),
  reader(header, reading) {
    const task = header.findOr('task', header.named('id'));
    const worker = header.findOr('worker', header.named('annotator'));
    const ref = header.named('annotation_id');
    const gold = goldColumnOf(header);
    const others = header.columns.filter(
      (column) => !OWN_COLUMNS.test(header.names[column]) && column !== gold,
    );
    const answers = likelyAnswers(header, task, possibleAnswers(header, others), reading);
    // In JSON, a skipped task simply lacks the field.
    const questions = header.sample
      ? answerQuestions(header, answers, reading)
      : answers.map((column) => ({
          column: header.use(column, 'label'),
          question: { id: header.names[column] },
        }));
    const likely = reading.questions.isChosen ? questions.map(({ column }) => column) : answers;
    const dataColumns = others.filter((column) => !likely.includes(column));
    const isByData =
      reading.options.filePerWorker && header.given('task') === undefined && dataColumns.length > 0;
    if (isByData) header.use(task, UNUSED);
    for (const column of isByData ? dataColumns : []) header.use(column, 'task');
    return (cells) => {
      const data = dataColumns.map((column) => header.value(cells, column));
      const id = isByData ? dataId(data) : header.value(cells, task);
      const values = questions.map(
        ({ column }) => nestedIn(header.value(cells, column)) ?? header.value(cells, column),
      );
      const replies = questions.flatMap(({ question }, at) =>
        otherKindOf([values[at]].flat()) ? [] : [{ question, value: cellChoices(values[at]) }],
      );
      const kind = replies.length === 0 && otherKindOf(values.flat());
      showInstall(data, header.value(cells, header.named('created_at')), reading);
      addGoldOf(id, header.value(cells, gold), reading);
      if (kind) reading.skipKind(kind);
      else if (questions.length === 0)
        reading.skip('the export has no answers here, only a task and who saw it');
      else
        addWork(
          { task: id, worker: header.value(cells, worker), replies, ref: header.value(cells, ref) },
          reading,
        );
    };
  },
};

/** JSON-MIN has the task's data, then its id, then the answers, and then the annotator. */
function possibleAnswers(header: Header, columns: number[]): number[] {
  const [id, annotator] = [header.named('id'), header.named('annotator')];
  const isInOrder = id > 0 && id < annotator && columns.every((column) => column < annotator);
  const answers = isInOrder ? columns.filter((column) => column > id) : columns;
  return answers.length > 0 ? answers : header.where((name) => hasUsualName(name, 'label'), columns);
}

/** A task by its data, which is the same in every install but for the prefix that an upload is given. */
function dataId(data: unknown[]): string {
  const parts = data.map((value) =>
    typeof value === 'string' ? value.replace(UPLOAD, '') : (JSON.stringify(value) ?? ''),
  );
  return contentId(parts.length === 1 ? parts[0] : joinedId(parts));
}

/** Everyone who has their own install is its annotator 1, and only other files can show that. */
function showInstall(data: unknown[], createdAt: unknown, reading: Reading): void {
  if (!reading.file.isOneOfSeveral) return;
  reading.others = () =>
    new Map([
      [TASK_DATA, briefly(dataId(data))],
      [ANNOTATION_STAMP, briefly([createdAt, data])],
    ]);
}

/** The kind of some results that are not classes. */
function otherKindOf(values: unknown[]): OtherKind | undefined {
  const fields = values.filter(isFields).flatMap((value) => Object.keys(value));
  return regionKind(values.find(isFields)) ?? (fields.includes('text') ? 'text' : undefined);
}

/** An annotation is a vote or gold in turn. Each has a ref of its own, so that one can come as the other goes. */
export function goldRef(id: unknown): string | undefined {
  return isScalar(id) ? `gold/${id}` : undefined;
}

export function whyNoVote(annotation: Fields): string | undefined {
  if (annotation.was_cancelled === true || annotation.skipped === true) return 'cancelled work';
  const isRejected =
    annotation.last_action === undefined || annotation.last_action === null
      ? objectsIn(annotation.reviews).at(-1)?.accepted === false
      : annotation.last_action === 'rejected';
  return isRejected ? 'rejected work' : undefined;
}

/** The user's number, which is all that some exports and every webhook give. */
export function authorOf({ completed_by: author }: Fields): unknown {
  return isFields(author) ? (author.id ?? author.email) : author;
}

export function resultReplies(result: unknown): Reply[] {
  return objectsIn(result).flatMap(({ from_name: name, value }) => {
    const choices =
      isFields(value) && !REGION_FIELDS.some((field) => field in value) ? valueChoices(value) : undefined;
    return isScalar(name) && choices !== undefined
      ? [{ question: { id: String(name) }, value: choices }]
      : [];
  });
}

/** The tags that classify: Choices, Rating, Pairwise and Taxonomy, whose choice is a path. */
function valueChoices({ choices, rating, selected, taxonomy }: Fields): unknown {
  if (!Array.isArray(taxonomy)) return choices ?? rating ?? selected;
  return taxonomy.map((path) => [path].flat().join(' / '));
}

/** One choice is written as itself, and anything else as JSON. */
function cellChoices(value: unknown): unknown {
  return [value].flat().flatMap((part) => (isFields(part) ? valueChoices(part) : part));
}
