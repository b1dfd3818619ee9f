import { isFields } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { likelyAnswers, questionColumn, goldColumnOf } from './answer-column.js';
import { addWork, choicesOf, innerJson, isScalar, objectsIn } from './platform.js';
import type { ObjectPlatform, Reply, TablePlatform } from './platform.js';

const NAME = 'Label Studio export';
const OWN_COLUMNS =
  /^(id|annotator|annotation_id|created_at|updated_at|lead_time|agreement|history|was_cancelled)$/i;
/** A choice that has one of these is about a region, and not about the task. */
const REGION_FIELDS = ['start', 'x', 'points', 'rle'];

/** The JSON export: a task with its annotations and predictions. Drafts and history hold no votes. */
export const labelStudioTasks: ObjectPlatform = {
  name: NAME,
  wrote: (value) => isFields(value.data) && Array.isArray(value.annotations ?? value.completions),
  read(value, reading) {
    const task = value.id;
    const annotations = objectsIn(value.annotations ?? value.completions);
    if (annotations.length === 0) reading.skip('a task with no annotation');
    for (const annotation of annotations) {
      const reason = whyNoVote(annotation);
      const work = {
        task,
        worker: authorOf(annotation),
        isGold: annotation.ground_truth === true,
        ref: annotation.id,
      };
      if (reason) reading.skip(reason);
      else addWork({ ...work, replies: resultReplies(annotation.result) }, reading);
    }
    for (const { result, model_version: version } of objectsIn(value.predictions)) {
      const choices = choicesOf(resultReplies(result), reading);
      if (choices.length === 1)
        reading.add('predictions', { task, model: version || 'model', label: choices[0] });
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
    // In JSON, a skipped task simply lacks the field.
    const answers = likelyAnswers(header, task, others, reading);
    const columns = header.sample ? [questionColumn(header, answers, reading)] : answers;
    return (cells) => {
      const id = header.value(cells, task);
      const replies = columns.map((column) => ({
        question: { id: header.names[column] },
        value: cellChoices(header.value(cells, column)),
      }));
      reading.addGold(id, header.value(cells, gold));
      addWork(
        { task: id, worker: header.value(cells, worker), replies, ref: header.value(cells, ref) },
        reading,
      );
    };
  },
};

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
function cellChoices(cell: unknown): unknown {
  const value = typeof cell === 'string' && !/^[[{]/.test(cell) ? cell : (innerJson(cell) ?? cell);
  return [value].flat().flatMap((part) => (isFields(part) ? valueChoices(part) : part));
}
