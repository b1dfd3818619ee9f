// Looks at some tasks for what no single worker's tally shows: workers who copy each other, and a consensus gone wrong.
import type { Work } from '../../messages/work.js';
import { findCopying, ringsOf, type Pair, type Visit } from '../../quality/copying.js';
import type { Skill } from '../../quality/skill.js';
import { ringFinding } from '../findings.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import type { Project } from '../state/project.js';
import { ANSWER, WIDTH, WORKER } from '../state/votes.js';
import type { Pass } from './pass.js';
import { retrain, type Assumption } from './train.js';

/** Judged votes below which a worker is not examined. */
const LEAST_VOTES = 20;
/** On fewer votes, a search can miss a ring that is still there, and the next would report it again. */
const LEAST_TO_RELEASE = 300;
/** The latest tasks that are searched for a core of skilled workers. */
const CORE_TASKS = 4000;

/**
 * Makes each ring of copiers count as one voter. A ring that is large enough to carry the consensus is never wrong by
 * it, so the search is also made by gold, and by the majority that is `outside` the consensus, if one is. Says whether
 * the model had to be trained anew.
 */
export function* findRings(
  pass: Pass,
  sample: readonly number[],
  skillOf: (worker: number) => Skill | undefined,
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
        kind.judging.chanceOfMistake?.(skillOf(worker)!, truth, answer) ?? 0,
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
  release(project, new Set(rings.flat().flatMap((pair) => pair.workers)));
  if (joined.length === 0) return false;
  const suspected = new Set(byConsensus.flatMap((pair) => pair.workers));
  const hadCaptured = joined.some((worker) => !suspected.has(worker));
  yield* retrain(pass, hadCaptured ? undefined : joined);
  return true;
}

/** In a flood of spam the model can settle on labels that mean nothing. Says whether it was started again. */
export function* startFromCore(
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
export function visitsOf(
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

function release({ workers }: Project, kept: Set<number>): void {
  for (const worker of workers.inRings()) {
    if (kept.has(worker) || workers.columns.votes[worker] < LEAST_TO_RELEASE) continue;
    for (const member of workers.ringOf(worker)) workers.touch(member, 'urgent');
    workers.setRing(worker, 0);
  }
}
