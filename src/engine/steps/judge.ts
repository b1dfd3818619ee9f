// Each vote is held against its task's other votes, and the judgement goes into its worker's tallies.
import type { Judgement } from '../../quality/workers/judgement.js';
import type { Tallies } from '../../quality/workers/tallies.js';
import { driftFinding } from '../findings.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import { ABSTAINED, confidenceOf, isAccepted, segmentOf, withLapse } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { ANSWER, MARKS, WIDTH, WORKER } from '../state/tasks/votes.js';
import { infer, type Inference } from './infer.js';
import type { Pass } from './pass.js';
import { hasReviews } from './reviews/shown.js';
import { blindPlaces, rightnessOf } from './reviews/weights.js';

/** One vote that has been judged, with what a tally needs to know of its task. */
export interface JudgedVote {
  task: number;
  place: number;
  worker: number;
  marks: number;
  isShared: boolean;
  isContested: boolean;
  /** On gold, for a kind whose answers are right by degrees. */
  isGraded: boolean;
  /** False for a blind acceptance, and for a vote that only such would check. Then `judgement` is not of this vote. */
  isChecked: boolean;
  /** For a review: the chance that what it was shown is right, by the others. */
  shownRight: number | undefined;
  judgement: Judgement;
}

/** What is done with each judged vote. It must not keep the vote. It returns true if it changed the vote's weight. */
export type Enter = (vote: JudgedVote) => boolean | void;

/** Judges a task's votes from the place `from` on, and returns what is inferred of the task. */
export function judge(pass: Pass, task: number, from: number, enter: Enter): Inference {
  const { project, judgement } = pass;
  const { tasks, workers, kind } = project;
  const { votes } = tasks;
  const length = votes.lengthOf(task);
  if (from >= length || !tasks.isComparable(task)) return infer(project, task, pass.inference);
  const inference = infer(project, task, pass.inference, undefined, 'judge');
  const isReviewed = hasReviews(project, task);
  const blind = isReviewed ? blindPlaces(project, task) : undefined;
  const rightness = isReviewed ? rightnessOf(project, task) : undefined;
  const isCheckable =
    votes.standing[task] + tasks.columns.isGold[task] - (blind?.size ?? 0) >= tasks.leastToCompare;
  const { evidence, belief } = inference;
  const { values } = votes.cells;
  const start = votes.cells.startOf(task);
  const isShared = votes.standing[task] > 1;
  const judged: JudgedVote = {
    task,
    place: 0,
    worker: 0,
    marks: 0,
    isShared,
    isContested: isContested(project, task),
    isGraded: evidence.gold !== undefined && kind.labels.isRight !== undefined,
    isChecked: true,
    shownRight: undefined,
    judgement,
  };
  // Among so many votes, one makes no difference.
  const isCrowded = length > MOST_WEIGHED;
  let spareLacks: string | number | undefined;
  // An acceptance weighs otherwise in the label.
  let isReweighed = isReviewed;
  for (let place = from, row = 0; place < length; place++) {
    const at = start + WIDTH * place;
    const worker = (judged.worker = values[at + WORKER] | 0);
    const marks = (judged.marks = values[at + MARKS] | 0);
    const answer = values[at + ANSWER];
    if (Number.isNaN(answer) && !(marks === ABSTAINED && informsByAbstaining(project, worker))) continue;
    judged.place = place;
    if (blind) {
      judged.shownRight = rightness!.get(place);
      // Of a crowded task only a sample is weighed, and an acceptance outside it has not been drawn.
      judged.isChecked =
        isCheckable && !blind.has(place) && !(isAccepted(marks) && judged.shownRight === undefined);
      if (!judged.isChecked) {
        if (marks !== ABSTAINED) enter(judged);
        continue;
      }
    }
    const detail = evidence.details?.get(place);
    const bloc = !isCrowded && workers.blocOf(worker);
    if (bloc) {
      // The members of a bloc would vouch for each other, so each is judged without any of them.
      if (bloc !== spareLacks) inferWithout(pass, task, (spareLacks = bloc));
      kind.judging.judge(pass.spare.evidence, pass.spare.belief, -1, worker, answer, judgement, detail);
    } else {
      while (row < evidence.length && evidence.place[row] < place) row++;
      const isIn = !isCrowded && row < evidence.length && evidence.place[row] === place;
      kind.judging.judge(evidence, belief, isIn ? row : -1, worker, answer, judgement, detail);
    }
    if (enter(judged)) isReweighed = true;
  }
  return isReweighed ? infer(project, task, pass.inference) : inference;
}

export function addTo(tallies: Tallies, vote: JudgedVote): void {
  const { worker, marks, judgement } = vote;
  if (vote.shownRight !== undefined) tallies.addReview(worker, vote.shownRight, isAccepted(marks));
  if (!vote.isChecked) return tallies.addUnchecked(worker, vote.isShared, vote.isContested);
  if (marks === ABSTAINED) return tallies.addAbstention(worker, judgement);
  tallies.add(worker, judgement, vote.isShared, vote.isContested);
  if (vote.isGraded) tallies.addGold(worker, judgement.agreement);
  if (marks === 0) return;
  if (segmentOf(marks) >= 0) tallies.addSegment(worker, segmentOf(marks), judgement.agreement);
  if (confidenceOf(marks) >= 0) tallies.addConfidence(worker, confidenceOf(marks), judgement.agreement);
}

/** Passes a new vote through its worker's drift filter, which sees each once. Says whether its weight changed. */
export function follow({ tasks, workers, alerts }: Project, vote: JudgedVote): boolean {
  const { task, place, worker, judgement } = vote;
  if (vote.marks === ABSTAINED || !vote.isChecked || judgement.chance >= 1) return false;
  const { drift } = workers;
  const marks = withLapse(vote.marks, drift.columns.lapse[worker]);
  if (marks !== vote.marks) tasks.votes.mark(task, place, marks);
  const run = drift.follow(worker, judgement, tasks.ids[task]);
  if (run) {
    const isDegraded = drift.columns.degraded[worker] === 1;
    alerts.raise(driftFinding(workers.ids[worker], isDegraded, run, tasks.ids[task], drift.usualOf(worker)));
    workers.announce(worker, 'urgent');
  }
  return marks !== vote.marks;
}

/** Only some kinds of answer can use the abstention of a rule or a model. */
function informsByAbstaining({ kind, workers }: Project, worker: number): boolean {
  return kind.judging.abstentionOf !== undefined && workers.kindOf(worker) !== 'person';
}

function inferWithout({ project, spare }: Pass, task: number, bloc: string | number): void {
  infer(project, task, spare, (worker) => project.workers.blocOf(worker) === bloc, 'judge');
}

/** Whether two of its votes disagree. */
function isContested({ tasks: { votes }, kind }: Project, task: number): boolean {
  const { values } = votes.cells;
  const start = votes.cells.startOf(task);
  for (
    let at = start + ANSWER, end = start + votes.cells.lengthOf(task), first = NaN;
    at < end;
    at += WIDTH
  ) {
    if (Number.isNaN(first)) first = values[at];
    else if (values[at] !== first && !Number.isNaN(values[at]) && kind.answers.differ(first, values[at]))
      return true;
  }
  return false;
}
