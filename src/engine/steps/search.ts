// Looks at some tasks for what no single worker's tally shows: workers who copy each other, and a consensus gone wrong.
import { inSlices, type Work } from '../../messages/work.js';
import { findCopying, ringsOf, type Pair, type Visit } from '../../quality/copying.js';
import { isInformed, LEAST_TO_JUDGE, type Skill } from '../../quality/skill.js';
import { ringFinding } from '../findings.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import type { Project } from '../state/project.js';
import { ANSWER, WIDTH, WORKER } from '../state/votes.js';
import type { JudgedVote } from './judge.js';
import type { Pass } from './pass.js';
import { retrain, type Assumption } from './train.js';

/** Judged votes below which a worker is not examined. */
const LEAST_VOTES = 20;
/** On fewer votes, a search can miss a ring that is still there, and the next would report it again. */
const LEAST_TO_RELEASE = 300;
/** The latest tasks that are searched for a core of skilled workers. */
const CORE_TASKS = 4000;
/** A search takes the latest tasks up to this many votes, and as many of older ones on which a suspect voted. */
const SAMPLE_VOTES = 32_768;
/** Events between searches, for each of those votes. */
const PACE = 0.6;
/** A worker is a suspect when one partner has shared this many more of their mistakes than all others together. */
const SUSPECT_LEAD = 5;
/** On a longer task, any mistake is shared. */
const MOST_PARTNERS = 32;

/** Keeps track of who shares a worker's mistakes. It only chooses whose older tasks are searched, and accuses nobody. */
export function notePartner({ tasks: { votes }, workers }: Project, { task, place, worker, judgement }: JudgedVote): void {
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
}

/**
 * At the end of each lap of the sweep, checks the consensus. Then, or when it is time, looks for copying. Says whether
 * the model had to be trained anew.
 */
export function* search(pass: Pass, hasLapEnded: boolean): Work<boolean> {
  const { project } = pass;
  const { counters, tasks } = project;
  const isWhole = tasks.places + tasks.window.length <= SAMPLE_VOTES;
  const isDue = counters.events >= counters.nextSearch;
  if (!hasLapEnded && (!isDue || isWhole)) return false;
  const { sample, votes } = sampleOf(project);
  const skills = hasLapEnded ? yield* skillsOn(project, sample) : [];
  const outside = hasLapEnded ? checkConsensus(project, sample, skills) : undefined;
  if (!isDue && !outside) return false;
  counters.nextSearch = counters.events + Math.ceil(PACE * votes);
  yield;
  const skillOf = (worker: number): Skill => (skills[worker] ??= currentSkill(project, worker));
  const isUninformed = hasLapEnded && !isInformed(skills);
  const retrained =
    (yield* findRings(pass, sample, skillOf, outside)) || (isUninformed && (yield* startFromCore(pass, sample, skills)));
  return retrained;
}

/** For after `search` has had the model trained anew, and the workers have been judged by it. */
export function* recheck(project: Project): Work {
  const { sample } = sampleOf(project);
  checkConsensus(project, sample, yield* skillsOn(project, sample));
}

/** Returns, by worker, the majority that the consensus has shut out, if it has. */
function checkConsensus(project: Project, sample: number[], skills: (Skill | undefined)[]): boolean[] | undefined {
  const outside = project.kind.judging.shutOut?.({ skills, eachTask: visitsOf(project, sample) });
  project.isConsensusSound = isInformed(skills) && !outside;
  return outside;
}

/** Oldest first. `votes` counts those of the latest tasks alone. */
function sampleOf({ tasks, workers }: Project): { sample: number[]; votes: number } {
  let first = tasks.window.length;
  let votes = 0;
  while (first > 0 && votes < SAMPLE_VOTES) votes += tasks.votes.lengthOf(tasks.window[--first]) + 1;
  const suspects = workers.inRings();
  const { partnerLead } = workers.columns;
  for (let worker = 0; first > 0 && worker < workers.ids.length; worker++) {
    if (partnerLead[worker] < SUSPECT_LEAD) continue;
    suspects.push(worker);
    partnerLead[worker] = 0;
    workers.changed(worker);
  }
  const older = suspects.length > 0 ? tasks.latestOf(suspects, first, { theirs: Infinity, all: SAMPLE_VOTES }).found : [];
  return { sample: older.concat(tasks.window.slice(first)), votes };
}

/** By index, for the sample's workers of whom there is anything to say. */
function* skillsOn(project: Project, sample: number[]): Work<(Skill | undefined)[]> {
  const { tasks, workers } = project;
  const skills = new Array<Skill | undefined>(workers.ids.length).fill(undefined);
  yield* inSlices(sample, (task) => {
    for (let place = 0; place < Math.min(tasks.votes.lengthOf(task), MOST_WEIGHED); place++) {
      const worker = tasks.votes.worker(task, place);
      if (workers.current.countOf(worker) >= LEAST_TO_JUDGE / 2) skills[worker] ??= currentSkill(project, worker);
    }
  });
  return skills;
}

function currentSkill({ workers, kind }: Project, worker: number): Skill {
  return kind.judging.skillOf(workers.current.read(worker));
}

/**
 * Makes each ring of copiers count as one voter. A ring that is large enough to carry the consensus is never wrong by
 * it, so the search is also made by gold, and by the majority that is `outside` the consensus, if one is. Says whether
 * the model had to be trained anew.
 */
function* findRings(
  pass: Pass,
  sample: readonly number[],
  skillOf: (worker: number) => Skill,
  outside: boolean[] | undefined,
): Work<boolean> {
  const { project } = pass;
  const { tasks, workers, kind } = project;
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

/** In a flood of spam the model can settle on labels that mean nothing. Says whether it was started again. */
function* startFromCore(
  pass: Pass,
  sample: readonly number[],
  skills: (Skill | undefined)[],
): Work<boolean> {
  const { project } = pass;
  const core = project.kind.judging.coreOf?.({
    skills,
    eachTask: visitsOf(project, sample.slice(-CORE_TASKS)),
  });
  if (core) yield* retrain(pass, undefined, (task) => majorityOf(project, task, core));
  return core !== undefined;
}

/** Goes over the votes that name one answer, on each task that has a truth. By default that is its likeliest answer. */
function visitsOf(
  { tasks }: Project,
  sample: readonly number[],
  truthOf?: Assumption,
): (visit: Visit) => void {
  const workers = new Int32Array(MOST_WEIGHED);
  const answers = new Float64Array(MOST_WEIGHED);
  const { cells } = tasks.votes;
  return (visit) => {
    const { values } = cells;
    for (const task of sample) {
      const truth = truthOf ? truthOf(task) : tasks.columns.likeliest[task];
      if (Number.isNaN(truth) || cells.lengthOf(task) > WIDTH * MOST_WEIGHED) continue;
      let votes = 0;
      for (let at = cells.startOf(task), end = at + cells.lengthOf(task); at < end; at += WIDTH) {
        workers[votes] = values[at + WORKER];
        if (!Number.isNaN((answers[votes] = values[at + ANSWER]))) votes++;
      }
      if (votes > 1) visit(workers, answers, votes, truth);
    }
  };
}

/** The answer that most of some voters gave, or NaN if they are evenly split. */
function majorityOf({ tasks: { votes } }: Project, task: number, voters: boolean[]): number {
  const counts = new Map<number, number>();
  for (let place = 0; place < votes.lengthOf(task); place++) {
    const code = votes.code(task, place);
    if (!Number.isNaN(code) && voters[votes.worker(task, place)])
      counts.set(code, (counts.get(code) ?? 0) + 1);
  }
  const [first, second] = [...counts].sort((a, b) => b[1] - a[1]);
  return first && first[1] !== second?.[1] ? first[0] : NaN;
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
    workers.touch(member, 'urgent');
  }
  return joined;
}

function release({ workers, tasks }: Project, sample: readonly number[], kept: Set<number>): void {
  for (const worker of workers.inRings()) {
    if (kept.has(worker)) continue;
    if (sample.filter((task) => tasks.votes.find(task, worker) >= 0).length < LEAST_TO_RELEASE) continue;
    for (const member of workers.ringOf(worker)) workers.touch(member, 'urgent');
    workers.setRing(worker, 0);
  }
}
