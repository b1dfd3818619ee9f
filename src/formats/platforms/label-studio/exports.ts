import { isFields } from '../../checks/field.js';
import type { Fields } from '../../checks/field.js';
import { briefly } from '../../doubts/evidence.js';
import { ANNOTATION_STAMP, TASK_DATA } from '../../doubts/files.js';

import { contentId, isTrue, joinedId, nestedIn } from '../../layouts/cells.js';
import { hasUsualName } from '../../layouts/column-names.js';
import { UNUSED } from '../../layouts/column-roles.js';
import type { Header } from '../../layouts/header.js';
import type { Reading } from '../../reading/reading.js';
import { addGoldOf, answerQuestions, goldColumnOf, likelyAnswers } from '../answer-column.js';
import { isScalar, objectsIn } from '../platform.js';
import { addWork, answersOf } from '../work/work.js';
import type { ObjectPlatform, TablePlatform } from '../platform.js';
import type { Reply } from '../work/replies.js';
import { dataIn } from '../work/content.js';
import { resultReplies, saidIn, sizeOf } from './results.js';

const NAME = 'Label Studio export';
const OWN_COLUMNS =
  /^(id|annotator|annotation_id|created_at|updated_at|lead_time|agreement|history|was_cancelled)$/i;
const UPLOAD = /^.*?\/?upload\/(\d+\/)?[\da-f]{6,}-/;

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
    const results = annotations.flatMap(({ result }) => objectsIn(result));
    const size = sizeOf(results);
    remarkOn(
      results.map(({ value }) => value),
      size !== undefined,
      reading,
    );
    for (const annotation of annotations) {
      const reason = whyNoVote(annotation);
      const worker = reading.options.filePerWorker ? reading.file.worker : authorOf(annotation);
      const replies = resultReplies(annotation.result, value.data as Fields, size);
      const isGold = annotation.ground_truth === true;
      const ref = isGold ? goldRef(annotation.id) : annotation.id;
      showInstall(data, annotation.created_at, reading);
      if (reason) reading.skip(reason);
      else
        addWork(
          { task, worker, replies, isGold, ref, omitsEmpty: true, data: value.data as Fields, size },
          reading,
        );
    }
    for (const { result, model_version: version } of objectsIn(value.predictions)) {
      if (reading.format) return reading.skip('predictions, which are graded only for classes');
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
      const shown = reading.wantsContent ? dataIn(header, cells, dataColumns) : undefined;
      const values = questions.map(
        ({ column }) => nestedIn(header.value(cells, column)) ?? header.value(cells, column),
      );
      const replies = questions.flatMap(({ question }, at) =>
        [values[at]].flat().flatMap((part): Reply[] =>
          // One choice or one text is written as itself, and anything else as JSON.
          isFields(part)
            ? saidIn(part, shown).map((said) => ({ question, ...said }))
            : [{ question, value: part }],
        ),
      );
      const size = sizeOf(objectsIn(values.flat()));
      remarkOn(values.flat(), size !== undefined, reading);
      showInstall(data, header.value(cells, header.named('created_at')), reading);
      addGoldOf(id, header.value(cells, gold), reading);
      const isCancelled = isTrue(header.text(cells, header.named('was_cancelled')));
      const work = { task: id, worker: header.value(cells, worker), ref: header.value(cells, ref) };
      if (isCancelled && reading.format) reading.skip('cancelled work');
      else if (questions.length === 0 && reading.format?.nothing === undefined)
        reading.skip('the export has no answers here, only a task and who saw it');
      else addWork({ ...work, replies, omitsEmpty: true, data: shown, size }, reading);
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

/** Says where the values of some results are not read just as they are, or could be read as more. */
function remarkOn(values: unknown[], isSized: boolean, { report, kind, line }: Reading): void {
  for (const value of objectsIn(values)) {
    if (kind === 'class' && 'selected' in value)
      report.note(
        'its comparisons were read as the classes "left" and "right"; --answer pair ranks the items',
      );
    if (kind === 'class' && 'rating' in value)
      report.note(
        'its ratings were read as classes with no order; --answer ordinal or --answer number keeps it',
      );
    if (kind === 'boxes' && value.rotation)
      report.warn('a rotated box was read as the upright one around it', line);
    if ((kind === 'boxes' || kind === 'mask') && !isSized && ('x' in value || 'points' in value))
      report.warn("a picture's size is not given, so its regions stay in percent", line);
  }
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
