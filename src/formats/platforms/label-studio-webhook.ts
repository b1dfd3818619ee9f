import type { Chunk } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import { checkChunk } from '../check-chunk.js';
import { checkName, invalid, isFields } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { DecodeError, quote } from '../decode-error.js';
import { parseJsonBytes } from '../json.js';
import { authorOf, goldRef, resultReplies, whyNoVote } from './label-studio.js';
import { objectsIn } from './platform.js';

export interface WebhookOptions {
  /** By default, `label-studio-` and the number of the project there. */
  project?: string;
  /** The name of the tag to read, where an annotation answers several. */
  question?: string;
}

const ANNOTATION_EVENT = /^ANNOTATIONS?_(CREATED|UPDATED|DELETED)$/;

/**
 * The chunk for one of Label Studio's webhook events, or undefined if it is not about annotations. Throws
 * `DecodeError`. A deletion gives only the annotation's id (label_studio/webhooks/models.py), so each vote
 * and gold answer carries that id in its ref.
 */
export function labelStudioChunk(body: Uint8Array, options: WebhookOptions = {}): Chunk | undefined {
  if (body.length > LIMITS.messageBytes) throw new DecodeError('the event is too large', 'limit');
  const event = parseJsonBytes(body);
  if (!isFields(event) || typeof event.action !== 'string')
    throw invalid('a Label Studio event has an action');
  if (!ANNOTATION_EVENT.test(event.action)) return undefined;
  const payload = event.annotation ?? event.annotations;
  if (payload == null)
    throw invalid('the event holds no annotation; turn on "Send payload" for this webhook');

  const annotations: unknown[] = [payload].flat();
  const number = isFields(event.project) ? event.project.id : objectsIn(annotations)[0]?.project;
  const project = options.project ?? `label-studio-${checkName(number, "the project's id")}`;
  const lists = event.action.endsWith('DELETED')
    ? deletionOf(annotations.map((annotation) => (isFields(annotation) ? annotation.id : annotation)))
    : listsOf(objectsIn(annotations), options.question);
  const { chunk, rejected } = checkChunk({ project, ...lists });
  if (rejected.length > 0) throw new DecodeError(rejected[0].message, rejected[0].reason);
  return chunk;
}

function deletionOf(ids: unknown[]): Record<string, unknown[]> {
  return takingBack(ids, ids);
}

/** `withdraw` finds nothing left after `undoRefs`. It is for an instance of release 0.1.0, during an upgrade. */
function takingBack(votes: unknown[], gold: unknown[]): Record<string, unknown[]> {
  return { undoRefs: [...votes, ...gold.flatMap((id) => goldRef(id) ?? [])], withdraw: votes };
}

/** An annotation that is no vote, or is not gold, may have been so before it was updated. */
function listsOf(annotations: Fields[], question: string | undefined): Record<string, unknown[]> {
  const [votes, gold, notVotes, notGold]: unknown[][] = [[], [], [], []];
  for (const annotation of annotations) {
    const { id: ref, task: given } = annotation;
    const task = isFields(given) ? given.id : given;
    const label = whyNoVote(annotation) ? undefined : labelOf(annotation, question);
    const isGold = annotation.ground_truth === true;
    if (label === undefined || isGold) notVotes.push(ref);
    if (label === undefined || !isGold) notGold.push(ref);
    if (label === undefined) continue;
    if (isGold) gold.push({ task, label, ref: goldRef(ref) });
    else votes.push({ task, worker: authorOf(annotation), label, ref });
  }
  return { votes, gold, ...takingBack(notVotes, notGold) };
}

function labelOf(annotation: Fields, wanted: string | undefined): unknown {
  const replies = resultReplies(annotation.result).filter(
    ({ question }) => question.id === (wanted ?? question.id),
  );
  const questions = [...new Set(replies.map(({ question }) => quote(question.id)))];
  if (questions.length > 1) {
    throw invalid(`the annotation answers ${questions.slice(0, 8).join(', ')}; choose one with ?question=`);
  }
  const choices = replies.flatMap(({ value }) => value);
  const [choice] = choices.length === 1 ? choices : [];
  return typeof choice === 'string' ? choice.trim().normalize() : choice;
}
