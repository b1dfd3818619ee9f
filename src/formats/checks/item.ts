import { WORKER_KINDS } from '../../messages/chunk.js';
import type { Answer, Vote, WorkerChange } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import { quote } from '../../messages/wording.js';
import { checkOtherAnswers, hasOtherAnswer, sidesOf } from './answer.js';
import {
  checkClasses,
  checkConfidence,
  checkFlag,
  checkId,
  checkName,
  checkString,
  checkTime,
  fieldsOf,
  ifSound,
  invalid,
  isFields,
} from './field.js';
import type { Fields } from './field.js';

const WORKER_FIELDS = ['worker', 'kind', 'group', 'banned', 'erase'];

/** Fields that a vote does not define are the producer's own metadata. */
export function checkVote(item: unknown): Vote {
  const fields = fieldsOf(item);
  const task = taskOf(fields);
  const worker = checkId(fields.worker, 'worker');
  const isPlain =
    fields.oneOf == null && fields.abstain == null && fields.retract == null && !isOther(fields);
  const label = isPlain ? checkName(fields.label, 'label') : undefined;
  // Most votes are right as they are, and copying a million costs more than checking them.
  const isUnchanged = isPlain && task === fields.task && worker === fields.worker && label === fields.label;
  if (isUnchanged && Object.keys(fields).length === 3) return fields as unknown as Vote;
  const vote: Vote = isPlain ? { task, worker, label } : { task, worker, ...checkChoice(fields) };
  if (fields.confidence != null) vote.confidence = checkConfidence(fields.confidence);
  if (fields.segment != null && fields.segment !== '') vote.segment = checkName(fields.segment, 'segment');
  const shown = fields.shown == null ? undefined : shownIn(fields);
  if (shown !== undefined) vote.shown = shown;
  if (fields.time != null) vote.time = checkTime(fields.time);
  if (fields.ref != null) vote.ref = checkId(fields.ref, 'ref');
  return vote;
}

/** A `shown` that is no answer is the sender's own field, as every one was in release 0.1.0. */
function shownIn(fields: Fields): Vote['shown'] {
  return ifSound(() => checkShown(fields));
}

function checkShown({ shown, left, right, tags }: Fields): Vote['shown'] {
  if (Array.isArray(shown)) return checkOtherAnswers(tags == null ? { labels: shown } : { tags: shown });
  if (!isFields(shown)) return checkString(shown, 'shown', LIMITS.text) || undefined;
  if (shown.label != null && shown.label !== '') return checkName(shown.label, 'shown');
  return hasOtherAnswer(shown) ? checkOtherAnswers({ ...shown, left, right }) : undefined;
}

function checkChoice(fields: Fields): Partial<Vote> {
  const choices: Partial<Vote>[] = [];
  const oneOf = checkClasses(fields.oneOf, 'oneOf');
  if (fields.label != null && fields.label !== '') choices.push({ label: checkName(fields.label, 'label') });
  if (oneOf) choices.push(oneOf.length === 1 ? { label: oneOf[0] } : { oneOf });
  if (checkFlag(fields.abstain, 'abstain')) choices.push({ abstain: true, ...sidesOf(fields) });
  if (checkFlag(fields.retract, 'retract')) choices.push({ retract: true, ...sidesOf(fields) });
  if (choices.length === 0 && isOther(fields)) return checkOtherAnswers(fields);
  if (choices.length !== 1) throw invalid('a vote has exactly one of label, oneOf, abstain and retract');
  return choices[0];
}

export function checkAnswer(item: unknown): Answer {
  const given = fieldsOf(item);
  // Avro's schema needs a label, and so has an empty one for none.
  const fields =
    given.label === '' && (hasOtherAnswer(given) || given.retract) ? { ...given, label: null } : given;
  const task = taskOf(fields);
  if (fields.label != null) return { task, label: checkName(fields.label, 'label') };
  if (checkFlag(fields.retract, 'retract')) return { task, retract: true, ...sidesOf(fields) };
  if (!hasOtherAnswer(fields)) throw invalid('label is missing');
  return { task, ...checkOtherAnswers(fields) };
}

/** A `ref` that is no id is the sender's own field, as every one was in release 0.1.0. */
export function checkGold(item: unknown): Answer {
  const gold = checkAnswer(item);
  const given = (item as Fields).ref;
  const ref = given == null ? undefined : ifSound(() => checkId(given, 'ref'));
  return ref === undefined ? gold : { ...gold, ref };
}

/** A comparison is known by its two items, and needs no task. */
function taskOf(fields: Fields): string {
  const isComparison = fields.label == null && (fields.winner != null || sidesOf(fields).left !== undefined);
  return isComparison && (fields.task ?? '') === '' ? '' : checkId(fields.task, 'task');
}

/** Beside a label, the fields of other answers are the sender's own. */
function isOther(fields: Fields): boolean {
  return fields.label == null && hasOtherAnswer(fields);
}

/** Every field of an operator's order is optional, so a misspelt one has to be an error. */
export function checkWorkerChange(item: unknown): WorkerChange {
  const fields = fieldsOf(item);
  const unknown = Object.keys(fields).find((key) => !WORKER_FIELDS.includes(key) && fields[key] != null);
  if (unknown !== undefined) {
    throw invalid(`unknown field ${quote(unknown)}; a worker has ${WORKER_FIELDS.join(', ')}`);
  }
  const change: WorkerChange = { worker: checkId(fields.worker, 'worker') };
  if (fields.kind != null) {
    change.kind = WORKER_KINDS.find((kind) => kind === fields.kind);
    if (!change.kind) throw invalid(`kind must be one of ${WORKER_KINDS.join(', ')}`);
  }
  if (fields.group != null) change.group = fields.group === '' ? '' : checkName(fields.group, 'group');
  if (fields.banned != null) change.banned = checkFlag(fields.banned, 'banned');
  if (checkFlag(fields.erase, 'erase')) change.erase = true;
  return change;
}
