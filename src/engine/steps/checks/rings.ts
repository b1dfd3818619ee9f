// Workers who copy each other become a ring, which has one voice, and are freed when the evidence has gone.
import type { Work } from '../../../messages/work.js';
import { findCopying, ringsOf, type Pair } from '../../../quality/workers/copying.js';
import type { Skill } from '../../../quality/workers/skill.js';
import { ringFinding } from '../../findings.js';
import type { Project } from '../../state/project.js';
import type { Pass } from '../pass.js';
import { retrain, type Assumption } from '../train.js';
import { currentSkill, majorityOf, visitsOf, type Check } from './consensus.js';
import { examine } from './examine.js';
import { noteExamined } from './partners.js';

/** Judged votes below which a worker is not examined. */
const LEAST_VOTES = 20;
/** On fewer votes, a search can miss a ring that is still there, and the next would report it again. */
const LEAST_TO_RELEASE = 300;
/** A suspect's latest tasks that are examined, and the most votes on them. */
const EXAMINED = { tasks: 400, votes: 32_768 };
/** Events that pay for looking at a place of the window, and for examining a vote there. */
const EXAMINING_COST = { looking: 1 / 32, examining: 1 / 2 };

/** Examines the next suspect, whatever the project's age. Says whether that found a ring, and the model was trained anew. */
export function* examineNext(pass: Pass): Work<boolean> {
  const { project } = pass;
  const { counters, tasks, workers } = project;
  const suspect =
    counters.events < counters.nextExamination || counters.mix.isSortedByAnswer()
      ? undefined
      : counters.suspects.shift();
  if (suspect === undefined || workers.columns.ring[suspect] > 0 || workers.columns.banned[suspect])
    return false;
  const most = { theirs: Math.min(EXAMINED.tasks, workers.columns.votes[suspect]), all: EXAMINED.votes };
  const { found, looked } = tasks.latestOf([suspect], tasks.window.length, most);
  const votes = found.reduce((sum, task) => sum + tasks.votes.lengthOf(task), 0);
  counters.nextExamination =
    counters.events + Math.floor(EXAMINING_COST.looking * looked + EXAMINING_COST.examining * votes);
  const { circle, copying, doubtful, ...examined } = yield* examine(pass, suspect, found);
  const isCleared = examined.isCleared || circle.every((worker) => areGrouped(project, worker, suspect));
  for (const worker of isCleared ? circle : [suspect]) noteExamined(project, worker, isCleared);
  const isExempt = (worker: number): boolean => worker !== suspect && !doubtful.includes(worker);
  const byConsensus = doubtful.length > 0 ? sharingMistakes(project, found, { isExempt }) : [];
  const joined = ringsIn(project, [...copying, ...byConsensus]).flatMap((ring) => enrol(project, ring));
  if (joined.length > 0) yield* retrain(pass, joined);
  return joined.length > 0;
}

/**
 * Makes each ring of copiers count as one voter. A ring that is large enough to carry the consensus is never wrong by
 * it, so the search is also made by gold, and by the majority that is `outside` the consensus, if one is. Says whether
 * the model had to be trained anew.
 */
export function* findRings(pass: Pass, sample: readonly number[], check: Check | undefined): Work<boolean> {
  const { project } = pass;
  const { tasks, workers } = project;
  const { outside, skills } = check ?? {};
  // A cohort has one voice, so even experts in one are outvoted together. Only an examination can tell.
  const byConsensus = sharingMistakes(project, sample, {
    skills,
    isExempt: (worker) => workers.columns.cohort[worker] > 0,
  });
  const byGold = sharingMistakes(project, sample, {
    skills,
    truthOf: (task) => tasks.goldOf(task)?.code ?? NaN,
  });
  const byOutsiders = outside
    ? sharingMistakes(project, sample, {
        skills,
        truthOf: (task) => majorityOf(project, task, outside),
        isExempt: (worker) => outside[worker],
      })
    : [];
  const rings = ringsIn(project, [...byGold, ...byOutsiders, ...byConsensus]);
  const joined = rings.flatMap((ring) => enrol(project, ring));
  yield* release(pass, sample, new Set(rings.flat().flatMap((pair) => pair.workers)));
  if (joined.length === 0) return false;
  const suspected = new Set(byConsensus.flatMap((pair) => pair.workers));
  const hadCaptured = joined.some((worker) => !suspected.has(worker));
  yield* retrain(pass, hadCaptured ? undefined : joined);
  return true;
}

interface Viewpoint {
  /** By default a task's likeliest answer is taken for true, and the workers' skills are read as they are needed. */
  truthOf?: Assumption;
  skills?: (Skill | undefined)[];
  isExempt?: (worker: number) => boolean;
}

function sharingMistakes(
  project: Project,
  sample: readonly number[],
  { truthOf, skills, isExempt }: Viewpoint,
): Pair[] {
  const { workers, kind } = project;
  const read = new Map<number, Skill>();
  const skillOf = (worker: number): Skill => {
    if (!read.has(worker)) read.set(worker, skills?.[worker] ?? currentSkill(project, worker));
    return read.get(worker)!;
  };
  return findCopying({
    eachTask: visitsOf(project, sample, truthOf ?? ((task) => consensusOn(project, task))),
    isMistake: (answer, truth) => kind.answers.differ(answer, truth),
    isExamined: (worker) =>
      workers.current.countOf(worker) >= LEAST_VOTES &&
      !workers.columns.banned[worker] &&
      !isExempt?.(worker),
    chanceOf: (worker, truth, answer) => kind.judging.chanceOfMistake?.(skillOf(worker), truth, answer) ?? 0,
    areKnown: (a, b) => workers.ringOf(a).includes(b),
  });
}

/** The likeliest answer, unless only sources that give no other gave it. They cannot show anyone to be wrong. */
function consensusOn({ tasks: { votes, columns }, workers, kind }: Project, task: number): number {
  const likeliest = columns.likeliest[task];
  let isHollow = false;
  for (let place = 0; place < votes.lengthOf(task); place++) {
    if (kind.answers.differ(votes.code(task, place), likeliest)) continue;
    if (workers.traitsOf(votes.worker(task, place))?.only === undefined) return likeliest;
    isHollow = true;
  }
  return isHollow ? NaN : likeliest;
}

/** The members of a declared group are known to go together, and are no news. */
function areGrouped({ workers }: Project, a: number, b: number): boolean {
  const group = workers.traitsOf(a)?.group;
  return group !== undefined && group === workers.traitsOf(b)?.group;
}

function ringsIn(project: Project, pairs: Pair[]): Pair[][] {
  const news = pairs.filter((pair) => !areGrouped(project, ...pair.workers));
  return ringsOf([...new Map(news.map((pair) => [String(pair.workers), pair])).values()]);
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
    workers.setCohort(member, 0);
    workers.setRing(member, ring);
    workers.announce(member, 'urgent');
  }
  return joined;
}

/** Frees the members of rings whom the search did not find again, unless an examination still speaks against them. */
function* release(pass: Pass, sample: readonly number[], kept: Set<number>): Work {
  const { workers, tasks } = pass.project;
  for (const worker of workers.inRings()) {
    if (kept.has(worker)) continue;
    const theirs = sample.filter((task) => tasks.votes.find(task, worker) >= 0);
    if (theirs.length < LEAST_TO_RELEASE) continue;
    if (!(yield* examine(pass, worker, theirs.slice(-EXAMINED.tasks))).isCleared) continue;
    for (const member of workers.ringOf(worker)) workers.announce(member, 'urgent');
    workers.setRing(worker, 0);
  }
}
