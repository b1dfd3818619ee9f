// Watches every new vote for a partner who keeps agreeing with its worker where others do not. That accuses nobody. It
// chooses whom to examine, and until then makes newcomers who go together earn their weight as one.
import type { Project } from '../../state/project.js';
import { isReview } from '../../state/tasks/marks.js';
import { ANSWER, MARKS, WIDTH, WORKER } from '../../state/tasks/votes.js';
import type { JudgedVote } from '../judge.js';

/**
 * A partner's lead is a CUSUM. It rises by the share of the other voters who differ when the two agree, and falls with each
 * vote and when the two differ. Below 0 it counts the votes for which a worker who was cleared is left alone.
 */
const LEAD = { first: 0.25, decay: 0.1, differing: 1, cohort: 2.5, suspect: 8, rest: 400 };
/** On a longer task, a few who go together cannot carry the consensus, and the search for copying finds them. */
const MOST_VOTES = 32;
const MOST_SUSPECTS = 16;
/** A worker is a newcomer for this many votes, beside those in good standing who joined this many events earlier. */
const NEWCOMER = { votes: 300, events: 500 };

export function notePartner(project: Project, { task, place, worker }: JudgedVote): void {
  const { cells } = project.tasks.votes;
  const { values } = cells;
  const { partner, partnerLead, cohort, ring } = project.workers.columns;
  const start = cells.startOf(task);
  const end = start + cells.lengthOf(task);
  const own = start + WIDTH * place;
  const answer = project.tasks.votes.unprompted(task, place);
  if (partnerLead[worker] < 0) return void (partnerLead[worker] += 1);
  // Sources of one answer agree whenever they meet.
  if (project.workers.traitsOf(worker)?.only !== undefined) return dismiss(project, worker, 0);
  if (end - start > WIDTH * MOST_VOTES || Number.isNaN(answer) || ring[worker] > 0) return;
  let theirs = NaN;
  let agreeing = -1;
  for (let at = start; at < end; at += WIDTH) {
    if (values[at + ANSWER] === answer) agreeing += 1;
    if (values[at + WORKER] === partner[worker] && at !== own && !isReview(values[at + MARKS]))
      theirs = values[at + ANSWER];
  }
  let lead = partnerLead[worker] - LEAD.decay;
  if (partnerLead[worker] > 0 && !Number.isNaN(theirs))
    lead += theirs === answer ? dissent(project, task, worker, answer) : -LEAD.differing;
  partnerLead[worker] = Math.max(0, lead);
  if (lead >= LEAD.cohort) return noteLead(project, task, worker);
  if (lead > 0) return;
  if (cohort[worker] !== 0) setCohort(project, worker, 0);
  if (agreeing === 0 || WIDTH * (agreeing + 1) === end - start) return;
  // The next partner is one of those who agree, each in turn.
  for (
    let at = start, left = project.workers.drift.columns.votes[worker] % agreeing;
    left >= 0;
    at += WIDTH
  ) {
    if (at !== own && values[at + ANSWER] === answer && left-- === 0) partner[worker] = values[at + WORKER];
  }
  partnerLead[worker] = LEAD.first;
}

/** One who was not cleared stays under suspicion, and soon comes up again. */
export function noteExamined(project: Project, worker: number, isCleared: boolean): void {
  const { partnerLead } = project.workers.columns;
  if (isCleared) dismiss(project, worker, LEAD.rest);
  else partnerLead[worker] = Math.min(partnerLead[worker], LEAD.suspect / 2);
  project.workers.changed(worker);
}

function dismiss(project: Project, worker: number, rest: number): void {
  project.workers.columns.partnerLead[worker] = 0 - rest;
  setCohort(project, worker, 0);
}

/** The share of the other voters who gave another answer. A newcomer is held against their seniors, if any voted. */
function dissent(project: Project, task: number, worker: number, answer: number): number {
  const { votes } = project.tasks;
  const { partner } = project.workers.columns;
  const onlySeniors = isNewOn(project, task, worker);
  let others = 0;
  let differing = 0;
  for (let place = 0; place < votes.lengthOf(task); place++) {
    const other = votes.worker(task, place);
    const code = votes.unprompted(task, place);
    if (other === worker || other === partner[worker] || Number.isNaN(code)) continue;
    if (onlySeniors && !isSenior(project, other, worker)) continue;
    others += 1;
    if (project.kind.answers.differ(code, answer)) differing += 1;
  }
  return differing / Math.max(1, others);
}

function noteLead(project: Project, task: number, worker: number): void {
  const { suspects } = project.counters;
  const { partner, partnerLead, cohort } = project.workers.columns;
  const other = partner[worker];
  if (partnerLead[worker] >= LEAD.suspect && suspects.length < MOST_SUSPECTS && !suspects.includes(worker))
    suspects.push(worker);
  if (cohort[worker] !== 0 && cohort[worker] === cohort[other]) return;
  if (partnerLead[other] < 0 || !isNewOn(project, task, worker) || !isNewOn(project, task, other)) return;
  if (isSenior(project, other, worker) || isSenior(project, worker, other)) return;
  if (cohort[other] === 0) [partner[other], partnerLead[other]] = [worker, partnerLead[worker]];
  // Cohorts that meet become the one of the lower number.
  const number = Math.min(cohort[worker] || worker + 1, cohort[other] || other + 1);
  setCohort(project, worker, number);
  setCohort(project, other, number);
}

function setCohort({ workers, counters }: Project, worker: number, cohort: number): void {
  if (workers.columns.cohort[worker] === cohort) return;
  workers.setCohort(worker, cohort);
  if (!counters.moved.includes(worker)) counters.moved.push(worker);
}

/** Whether the worker is a newcomer, and one of their seniors voted on the task. */
function isNewOn(project: Project, task: number, worker: number): boolean {
  const { votes } = project.tasks;
  const { columns } = project.workers;
  if (columns.votes[worker] >= NEWCOMER.votes && columns.cohort[worker] === 0) return false;
  for (let place = 0; place < votes.lengthOf(task); place++)
    if (isSenior(project, votes.worker(task, place), worker)) return true;
  return false;
}

export function isSenior({ workers }: Project, one: number, other: number): boolean {
  const { joined } = workers.columns;
  return joined[one] + NEWCOMER.events <= joined[other] && workers.statusOf(one) === 'ok';
}
