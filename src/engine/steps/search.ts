// Looks at some tasks for what no single worker's tally shows: workers who copy each other.
import type { Work } from '../../messages/work.js';
import { findCopying, ringsOf, type Pair } from '../../quality/copying.js';
import type { Skill } from '../../quality/skill.js';
import { ringFinding } from '../findings.js';
import type { Project } from '../state/project.js';
import {
  checkConsensus,
  currentSkill,
  latestTasks,
  majorityOf,
  startFromCore,
  visitsOf,
  type Check,
} from './consensus.js';
import type { JudgedVote } from './judge.js';
import type { Pass } from './pass.js';
import { isSweptWhole } from './sweep.js';
import { retrain, type Assumption } from './train.js';

/** Judged votes below which a worker is not examined. */
const LEAST_VOTES = 20;
/** On fewer votes, a search can miss a ring that is still there, and the next would report it again. */
const LEAST_TO_RELEASE = 300;
/** A search takes the latest tasks up to this many votes, and as many of older ones on which a suspect voted. */
const SAMPLE_VOTES = 32_768;
/** Events between searches, for each of those votes. */
const PACE = 0.6;
/** In a large window, a search waits up to this many events more for a strong suspect. */
const ROUTINE = 100_000;
/** Events between checks of an unsound consensus, for each worker. */
const CHECK_COST = 4;
/** A worker is a suspect when one partner has shared this many more of their mistakes than all others together. */
const SUSPECT_LEAD = 5;
/** On a longer task, any mistake is shared. */
const MOST_PARTNERS = 32;

/** Keeps track of who shares a worker's mistakes. It only chooses whose older tasks are searched, and accuses nobody. */
export function notePartner(
  { tasks: { votes }, workers, counters }: Project,
  { task, place, worker, judgement }: JudgedVote,
): void {
  const length = votes.lengthOf(task);
  if (judgement.agreement >= 0.5 || length > MOST_PARTNERS) return;
  const { partner, partnerLead } = workers.columns;
  const code = votes.code(task, place);
  let sharer = -1;
  for (let other = 0; other < length && sharer !== partner[worker]; other++) {
    if (other !== place && votes.code(task, other) === code) sharer = votes.worker(task, other);
  }
  if (sharer < 0) return;
  if (partnerLead[worker] === 0) partner[worker] = sharer;
  partnerLead[worker] += sharer === partner[worker] ? 1 : -1;
  if (partnerLead[worker] >= 2 * SUSPECT_LEAD) counters.hasSuspect = true;
}

/**
 * Checks the consensus at the end of each lap of the sweep, and from time to time while it is unsound. Then, or when it
 * is time, looks for copying. Says whether the model had to be trained anew.
 */
export function* search(pass: Pass, hasLapEnded: boolean): Work<boolean> {
  const { project } = pass;
  const { counters, tasks, workers } = project;
  // A small window is swept often, and is searched straight after.
  if (!hasLapEnded && isSweptWhole(project)) return false;
  const overdue = counters.events - counters.nextSearch;
  const isRoutine = hasLapEnded || overdue >= Math.min(ROUTINE, tasks.places / 2);
  const isDue = overdue >= 0 && (isRoutine || counters.hasSuspect);
  const isChecked =
    hasLapEnded || (overdue >= 0 && !project.isConsensusSound && counters.events >= counters.nextCheck);
  if (!isDue && !isChecked) return false;
  const latest = latestTasks(project, SAMPLE_VOTES);
  counters.hasSuspect = false;
  const sample = [...ofSuspects(project, tasks.window.length - latest.tasks.length), ...latest.tasks];
  const check = isChecked ? yield* checkConsensus(project, sample) : undefined;
  if (check) counters.nextCheck = counters.events + CHECK_COST * workers.ids.length;
  if (overdue < 0 && !check?.outside) return false;
  counters.nextSearch = counters.events + Math.ceil(PACE * latest.votes);
  yield;
  return (
    (yield* findRings(pass, sample, check)) || (check?.isInformed === false && (yield* startFromCore(pass)))
  );
}

/** For after `search` has had the model trained anew, and the workers have been judged by it. */
export function* recheck(project: Project): Work {
  yield* checkConsensus(project, latestTasks(project, SAMPLE_VOTES).tasks);
}

/** The tasks before this index of the window on which a suspect, or a member of a ring, voted. */
function ofSuspects({ tasks, workers }: Project, before: number): number[] {
  const suspects = workers.inRings();
  const { partnerLead } = workers.columns;
  for (let worker = 0; worker < workers.ids.length; worker++) {
    if (partnerLead[worker] < SUSPECT_LEAD) continue;
    suspects.push(worker);
    partnerLead[worker] = 0;
    workers.changed(worker);
  }
  return suspects.length > 0
    ? tasks.latestOf(suspects, before, { theirs: Infinity, all: SAMPLE_VOTES }).found
    : [];
}

/**
 * Makes each ring of copiers count as one voter. A ring that is large enough to carry the consensus is never wrong by
 * it, so the search is also made by gold, and by the majority that is `outside` the consensus, if one is. Says whether
 * the model had to be trained anew.
 */
function* findRings(pass: Pass, sample: readonly number[], check: Check | undefined): Work<boolean> {
  const { project } = pass;
  const { tasks, workers, kind } = project;
  const outside = check?.outside;
  const skills = new Map<number, Skill>();
  const skillOf = (worker: number): Skill => {
    if (!skills.has(worker)) skills.set(worker, check?.skills[worker] ?? currentSkill(project, worker));
    return skills.get(worker)!;
  };
  const groupOf = (worker: number): string | undefined => workers.traitsOf(worker)?.group;
  const find = (truthOf?: Assumption, exempt?: boolean[]): Pair[] =>
    findCopying({
      eachTask: visitsOf(project, sample, truthOf),
      isMistake: (answer, truth) => kind.answers.differ(answer, truth),
      isExamined: (worker) =>
        workers.current.countOf(worker) >= LEAST_VOTES &&
        !workers.columns.banned[worker] &&
        !exempt?.[worker],
      chanceOf: (worker, truth, answer) =>
        kind.judging.chanceOfMistake?.(skillOf(worker), truth, answer) ?? 0,
      areKnown: (a, b) => workers.ringOf(a).includes(b),
      // The members of a declared group are known to go together, and are no news.
    }).filter(({ workers: [a, b] }) => !groupOf(a) || groupOf(a) !== groupOf(b));
  const byConsensus = find();
  const byGold = find((task) => tasks.goldOf(task)?.code ?? NaN);
  const byOutsiders = outside ? find((task) => majorityOf(project, task, outside), outside) : [];
  const pairs = new Map(
    [...byGold, ...byOutsiders, ...byConsensus].map((pair) => [String(pair.workers), pair]),
  );
  const rings = ringsOf([...pairs.values()]);
  const joined = rings.flatMap((ring) => enrol(project, ring));
  release(project, sample, new Set(rings.flat().flatMap((pair) => pair.workers)));
  if (joined.length === 0) return false;
  const suspected = new Set(byConsensus.flatMap((pair) => pair.workers));
  const hadCaptured = joined.some((worker) => !suspected.has(worker));
  yield* retrain(pass, hadCaptured ? undefined : joined);
  return true;
}

/** A ring that grows keeps its alert. Returns the workers who are new to it. */
function enrol({ workers, alerts }: Project, pairs: Pair[]): number[] {
  const members = [...new Set(pairs.flatMap((pair) => pair.workers))].sort((a, b) => a - b);
  let ring = members.map((member) => workers.columns.ring[member]).find((number) => number > 0);
  const joined = members.filter((member) => workers.columns.ring[member] !== ring);
  if (joined.length === 0) return [];
  const finding = ringFinding(
    members.map((member) => workers.ids[member]),
    pairs,
  );
  if (ring === undefined) ring = alerts.raise(finding);
  else alerts.restate(ring, finding);
  for (const member of members) {
    workers.setRing(member, ring);
    workers.announce(member, 'urgent');
  }
  return joined;
}

function release({ workers, tasks }: Project, sample: readonly number[], kept: Set<number>): void {
  for (const worker of workers.inRings()) {
    if (kept.has(worker)) continue;
    if (sample.filter((task) => tasks.votes.find(task, worker) >= 0).length < LEAST_TO_RELEASE) continue;
    for (const member of workers.ringOf(worker)) workers.announce(member, 'urgent');
    workers.setRing(worker, 0);
  }
}
