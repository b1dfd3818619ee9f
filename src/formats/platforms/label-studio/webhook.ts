import type { AnswerName } from '../../../messages/answers.js';
import type { Chunk } from '../../../messages/chunk.js';
import { LIMITS } from '../../../messages/limits.js';
import { quote } from '../../../messages/wording.js';
import { checkChunk } from '../../checks/chunk.js';
import { checkName, type Fields, invalid, isFields } from '../../checks/field.js';
import { DecodeError } from '../../decode-error.js';
import { parseJsonBytes } from '../../json.js';
import { formatOf, OTHER_KINDS } from '../../layouts/answers/formats.js';
import { objectsIn } from '../platform.js';
import { contentOf } from '../work/content.js';
import { answersIn, choicesOf, isReadAs, type Reply } from '../work/replies.js';
import { kindOfInterface } from './config.js';
import { authorOf, goldRef, whyNoVote } from './exports.js';
import { resultReplies, sizeOf } from './results.js';

export interface WebhookOptions {
  /** By default, `label-studio-` and the number of the project there. */
  project?: string;
  /** The name of the tag to read, where an annotation answers several. */
  question?: string;
  answer?: AnswerName;
}

/** An event about annotations. */
export interface AnnotationEvent {
  project: string;
  isDeletion: boolean;
  /** Its chunk, for a project that has the kind `existing` or else is new. Throws `DecodeError`. */
  chunk(existing?: AnswerName): Chunk | undefined;
}

const ANNOTATION_EVENT = /^ANNOTATIONS?_(CREATED|UPDATED|DELETED)$/;

/**
 * One of Label Studio's webhook events, or undefined if it is not about annotations. Throws `DecodeError`. A deletion
 * gives only the annotation's id (label_studio/webhooks/models.py), so each vote and gold answer carries that id in
 * its ref.
 */
export function labelStudioEvent(
  body: Uint8Array,
  options: WebhookOptions = {},
): AnnotationEvent | undefined {
  if (body.length > LIMITS.messageBytes) throw new DecodeError('the event is too large', 'limit');
  const event = parseJsonBytes(body);
  if (!isFields(event) || typeof event.action !== 'string')
    throw invalid('a Label Studio event has an action');
  if (!ANNOTATION_EVENT.test(event.action)) return undefined;
  const payload = event.annotation ?? event.annotations;
  if (payload == null)
    throw invalid('the event holds no annotation; turn on "Send payload" for this webhook');

  const annotations: unknown[] = [payload].flat();
  const there = isFields(event.project) ? event.project : { id: objectsIn(annotations)[0]?.project };
  const project = options.project ?? `label-studio-${checkName(there.id, "the project's id")}`;
  if (event.action.endsWith('DELETED')) {
    const ids = annotations.map((annotation) => (isFields(annotation) ? annotation.id : annotation));
    return { project, isDeletion: true, chunk: () => checked({ project, ...takingBack(ids, ids) }) };
  }
  const { question } = options;
  const works = objectsIn(annotations).map((annotation) => workOf(annotation, event.task, question));
  const declared =
    typeof there.label_config === 'string' ? kindOfInterface(there.label_config, question) : undefined;
  return {
    project,
    isDeletion: false,
    chunk(existing) {
      const kind =
        options.answer ?? existing ?? declared ?? kindOfReplies(works.flatMap(({ replies }) => replies));
      const lists = listsOf(works, kind, question !== undefined);
      const isNews = kind !== (existing ?? 'class') && lists.votes.length + lists.gold.length > 0;
      return checked({ project, ...(isNews && { settings: { answer: kind } }), ...lists });
    },
  };
}

interface Annotated {
  annotation: Fields;
  task: unknown;
  data: Fields;
  replies: Reply[];
}

/** `beside` is the task that an event of one annotation has. */
function workOf(annotation: Fields, beside: unknown, wanted: string | undefined): Annotated {
  const task = isFields(annotation.task) ? annotation.task.id : annotation.task;
  const whole = objectsIn([annotation.task, beside].flat()).find(
    ({ id, data }) => id === task && isFields(data),
  );
  const data = (whole?.data ?? {}) as Fields;
  const replies = resultReplies(annotation.result, data).filter(
    ({ question }) => question.id === (wanted ?? question.id),
  );
  return { annotation, task, data, replies };
}

function kindOfReplies(replies: Reply[]): AnswerName {
  const chosen = replies.filter(({ kind }) => kind === 'class');
  if (chosen.length > 0) return chosen.some((reply) => choicesOf([reply]).length > 1) ? 'labels' : 'class';
  return (
    OTHER_KINDS.find((kind) => replies.some((reply) => reply.kind === kind && reply.unread === undefined)) ??
    'class'
  );
}

function checked(source: Fields): Chunk | undefined {
  const { chunk, rejected } = checkChunk(source);
  if (rejected.length > 0) throw new DecodeError(rejected[0].message, rejected[0].reason);
  return chunk;
}

/** `withdraw` finds nothing left after `undoRefs`. It is for an instance of release 0.1.0, during an upgrade. */
function takingBack(votes: unknown[], gold: unknown[]): Record<string, unknown[]> {
  return { undoRefs: [...votes, ...gold.flatMap((id) => goldRef(id) ?? [])], withdraw: votes };
}

/** An annotation that is no vote, or is not gold, may have been so before it was updated. */
function listsOf(works: Annotated[], kind: AnswerName, isChosen: boolean): Record<string, unknown[]> {
  const [tasks, votes, gold, notVotes, notGold]: unknown[][] = [[], [], [], [], []];
  for (const work of works) {
    const { annotation, task, data } = work;
    const ref = annotation.id;
    const answers = whyNoVote(annotation) ? [] : answersOf(work, kind, isChosen);
    const isGold = annotation.ground_truth === true;
    if (answers.length === 0 || isGold) notVotes.push(ref);
    if (answers.length === 0 || !isGold) notGold.push(ref);
    for (const answer of answers) {
      if (isGold) gold.push({ task, ...answer, ref: goldRef(ref) });
      else votes.push({ task, worker: authorOf(annotation), ...answer, ref });
    }
    const content = contentOf(data, sizeOf(objectsIn(annotation.result)));
    if (formatOf(kind) && kind !== 'pair' && answers.length > 0 && Object.keys(content).length > 0)
      tasks.push({ task, ...content });
  }
  return { tasks, votes, gold, ...takingBack(notVotes, notGold) };
}

function answersOf({ replies, data }: Annotated, kind: AnswerName, isChosen: boolean): Fields[] {
  const format = formatOf(kind);
  const spoilt = replies.find((reply) => reply.unread !== undefined && reply.kind === kind);
  if (spoilt) throw invalid(`the annotation has ${spoilt.unread}, which cannot be aggregated`);
  const asked = replies.filter((reply) => isReadAs(kind, reply, isChosen));
  const questions = [...new Set(asked.map(({ question }) => quote(question.id)))];
  if (questions.length > 1) {
    throw invalid(`the annotation answers ${questions.slice(0, 8).join(', ')}; choose one with ?question=`);
  }
  const choices = choicesOf(asked);
  if (!format) return choices.length === 1 ? [{ label: choices[0] }] : [];
  const answers =
    choices.length > 0
      ? answersIn(choices, kind, data)
      : format.nothing === undefined
        ? []
        : [format.nothing];
  return answers.map((answer) => format.fields(answer, {}));
}
