// Votes and gold answers, the events that a project learns from, go into its state.
import { isDeepStrictEqual } from 'node:util';
import type { Answer } from '../../answers/evidence.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Answer as KnownAnswer, Vote, VoteColumns } from '../../messages/chunk.js';
import { LIMITS, TOO_MANY_SEGMENTS, TOO_MANY_WORKERS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import {
  ABSTAINED,
  ACCEPTED,
  inheriting,
  isAccepted,
  isReview,
  marksOf,
  OVERRULED,
  RETRACTED,
  stands,
  withLapse,
} from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { NO_ANSWER } from '../state/tasks/votes.js';
import { shownIn } from './reviews/shown.js';
import { taskSegment } from './segments/inherit.js';

/** Gold for votes that were already judged brings the sweep nearer by this many events for each of them. */
const LATE_GOLD_HASTE = 20;

export function ingestVote(project: Project, vote: Vote): Rejection | undefined {
  const { workers, tasks, segments, kind } = project;
  const known = workers.indexOf(vote.worker);
  if (vote.retract && (known === undefined || !tasks.peek(vote.task, () => true))) return undefined;
  if (known === undefined && workers.ids.length >= LIMITS.workers) return TOO_MANY_WORKERS;
  if (vote.segment !== undefined && !segments.hasRoomFor(vote.segment)) return TOO_MANY_SEGMENTS;
  const answer =
    vote.retract || vote.abstain
      ? NO_ANSWER
      : (refusalOf(project, vote.task, vote, known) ?? kind.answers.encode(vote));
  if ('reason' in answer) return answer;
  const segment = vote.segment === undefined ? -1 : segments.indexOf(vote.segment);
  const shown = Number.isNaN(answer.code) ? undefined : shownIn(project, vote);
  const review = shown ? (shown.code === answer.code ? ACCEPTED : OVERRULED) : 0;
  const marks = vote.retract
    ? RETRACTED
    : vote.abstain
      ? ABSTAINED
      : marksOf(segment, vote.confidence) | review;
  const worker = known ?? workers.add(vote.worker);
  if (workers.columns.votes[worker] === 0) workers.columns.joined[worker] = project.counters.events;
  cast(project, vote.task, worker, answer, marks, vote, review === OVERRULED ? shown : undefined);
  return undefined;
}

/** Gives a function that does as `ingestVote` for one row, but looks each worker and each label up only once. */
export function columnIngester(
  project: Project,
  columns: VoteColumns,
): (row: number) => Rejection | undefined {
  const { task, worker, label } = columns;
  const workers = new Int32Array(worker.values.length).fill(-1);
  const answers = new Array<Answer | undefined>(label.values.length).fill(undefined);
  return (row) => {
    const id = task.values[task.codes[row]];
    const whose = worker.codes[row];
    const what = label.codes[row];
    if (workers[whose] < 0) workers[whose] = project.workers.indexOf(worker.values[whose]) ?? -1;
    const answer = answers[what];
    if (answer && workers[whose] >= 0) return void cast(project, id, workers[whose], answer, 0);
    const vote = { task: id, worker: worker.values[whose], label: label.values[what] };
    const rejection = ingestVote(project, vote);
    if (!rejection) answers[what] ??= project.kind.answers.encode(vote) as Answer;
    return rejection;
  };
}

/** Whether the kind refuses an answer for what its task is, or beside the first answer of anyone else. */
function refusalOf(
  { tasks, kind }: Project,
  id: string,
  fields: AnswerFields,
  worker?: number,
): Rejection | undefined {
  if (!kind.answers.refuse) return undefined;
  const other = tasks.peek(id, (task) => {
    const { votes } = tasks;
    for (let place = 0; place < votes.lengthOf(task); place++)
      if (stands(votes.marks(task, place)) && votes.worker(task, place) !== worker)
        return votes.answer(task, place);
    return tasks.goldOf(task);
  });
  return kind.answers.refuse(fields, other, tasks.contents.get(id));
}

export function ingestGold(project: Project, known: KnownAnswer): Rejection | undefined {
  for (const each of project.subjects.tasksFor(known)) {
    const rejection = pin(project, each);
    if (rejection) return rejection;
  }
  return undefined;
}

function pin(project: Project, known: KnownAnswer): Rejection | undefined {
  const { tasks, counters, kind } = project;
  const gold = known.retract
    ? undefined
    : (refusalOf(project, known.task, known) ?? kind.answers.encode(known));
  if (gold && 'reason' in gold) return gold;
  const task = tasks.open(known.task);
  const before = tasks.goldOf(task);
  if (before && gold ? isSame(before, gold) : before === gold) return void tasks.close(task);
  admit(project, task, known);
  const wasComparable = tasks.isComparable(task);
  const countAll = (sign: number): void => {
    for (let place = 0; place < tasks.votes.lengthOf(task); place++) countVote(project, task, place, sign);
  };
  countAll(-1);
  tasks.setGold(task, gold);
  project.gold.set(known.task, true, LIMITS.audits);
  counters.newGold += 1;
  countAll(1);
  counters.nextSweep -= LATE_GOLD_HASTE * tasks.columns.judged[task];
  counters.nextSearch -= LATE_GOLD_HASTE * tasks.columns.judged[task];
  countEvent(project, task, wasComparable, false);
  return undefined;
}

/** Adds a vote to the exact counts, or with a `sign` of -1 takes it out. */
export function countVote(project: Project, task: number, place: number, sign: number): void {
  const { votes } = project.tasks;
  const marks = votes.marks(task, place);
  if (stands(marks)) count(project, task, votes.worker(task, place), votes.code(task, place), marks, sign);
}

function count(
  { tasks, subjects, workers, counters }: Project,
  task: number,
  worker: number,
  code: number,
  marks: number,
  sign: number,
): void {
  workers.columns.votes[worker] += sign;
  counters.votes += sign;
  if (isReview(marks)) workers.columns.reviews[worker] += sign;
  if (isAccepted(marks)) workers.columns.accepted[worker] += sign;
  subjects.touch?.(task);
  const gold = tasks.goldOf(task);
  if (gold && !Number.isNaN(code)) {
    workers.columns.goldVotes[worker] += sign;
    if (code === gold.code) workers.columns.goldRight[worker] += sign;
  }
  workers.touch(worker);
}

/** Puts a vote in its worker's one place on its task. A repeat changes nothing, so a producer may safely send again. */
function cast(
  project: Project,
  id: string,
  worker: number,
  answer: Answer,
  marks: number,
  fields?: Vote,
  overruled?: Answer,
): void {
  const { tasks, workers } = project;
  const task = tasks.open(id);
  const earlier = tasks.votes.find(task, worker);
  if (earlier < 0 ? marks === RETRACTED : isRepeat(project, task, earlier, answer, marks, overruled))
    return tasks.close(task);
  admit(project, task, fields);
  const wasComparable = tasks.isComparable(task);
  const lapse = workers.drift.columns.lapse[worker];
  const time = fields?.time ?? tasks.votes.times.arrived;
  const stored = withLapse(inheriting(marks, taskSegment(project, task)), lapse);
  if (earlier < 0) {
    tasks.places += 1;
    tasks.votes.add(task, worker, answer, stored, time);
  } else {
    countVote(project, task, earlier, -1);
    tasks.votes.replace(task, earlier, answer, stored, time);
  }
  if (isReview(marks)) project.reviews.count += 1;
  if (overruled) {
    const place = earlier < 0 ? tasks.votes.lengthOf(task) - 1 : earlier;
    tasks.votes.setOverruled(task, place, overruled.code);
    if (overruled.detail !== undefined) project.reviews.setDetail(id, place, overruled.detail);
  }
  if (stands(marks)) count(project, task, worker, answer.code, marks, 1);
  countEvent(project, task, wasComparable, earlier < 0);
}

function admit({ tasks, subjects }: Project, task: number, fields?: AnswerFields): void {
  tasks.admit(task);
  if (fields) subjects.link?.(task, fields);
}

function isRepeat(
  { tasks: { votes } }: Project,
  task: number,
  place: number,
  answer: Answer,
  marks: number,
  overruled: Answer | undefined,
): boolean {
  return (
    inheriting(withLapse(votes.marks(task, place), 0), -1) === marks &&
    isSame(votes.answer(task, place), answer) &&
    (!overruled || overruled.code === votes.shown(task, place))
  );
}

function isSame(one: Answer, other: Answer): boolean {
  return Object.is(one.code, other.code) && isDeepStrictEqual(one.detail, other.detail);
}

function countEvent(project: Project, task: number, wasComparable: boolean, grew: boolean): void {
  const { tasks, counters } = project;
  if (tasks.isComparable(task) !== wasComparable) counters.comparable += wasComparable ? -1 : 1;
  tasks.changed(task);
  tasks.stale.add(task);
  project.untrained.note(task, counters.events, grew);
  project.unjudged.note(task, counters.events, grew);
  counters.events += 1;
}
