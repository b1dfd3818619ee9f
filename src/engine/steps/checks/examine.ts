// Holds a suspect, and those who agree with them most, against everyone else on their tasks.
import type { Work } from '../../../messages/work.js';
import { LEAST_TO_CLEAR, verdictOn } from '../../../quality/workers/collusion.js';
import type { Pair } from '../../../quality/workers/copying.js';
import { Tallies } from '../../../quality/workers/tallies.js';
import type { Project } from '../../state/project.js';
import { infer } from '../infer.js';
import type { Pass } from '../pass.js';
import { isSenior } from './partners.js';

/** Tasks that two must share before their agreement means anything, and the least that it must be. */
const LEAST = { tasks: 15, agreement: 0.7 };
/** One who differs from the suspect at most this many times as often as the closest, and this much more, is no outsider. */
const CLOSE = { times: 2, more: 0.03 };
const MOST_VOTES = 64;
/** Votes after which the model knows a worker as well as their seniors. */
const SEASONED = 2000;

export interface Examination {
  /** The suspect first, and then those who agree with them. */
  circle: number[];
  copying: Pair[];
  /** Those whose agreement with the suspect is not explained, if short of proof. */
  doubtful: number[];
  /** Whether all of the circle have been shown to work apart from the suspect. */
  isCleared: boolean;
}

/** `theirs` are tasks on which the suspect voted. */
export function* examine(pass: Pass, suspect: number, theirs: readonly number[]): Work<Examination> {
  const { project, spare, judgement } = pass;
  const { tasks, kind } = project;
  const { votes } = tasks;
  const sample = theirs.filter((task) => votes.lengthOf(task) <= MOST_VOTES);
  const regulars = regularsOf(project, suspect, sample);
  const close = closestOf(regulars);
  const circle = [suspect, ...close];
  const unheard = new Set([
    ...circle,
    ...[...regulars.keys()].filter((other) => !isWitness(project, other, suspect)),
  ]);
  const pairs = close.map((other) => ({ sharedTasks: 0, agreed: 0, mistakes: 0, sharedMistakes: 0, other }));
  // Each pair has two rows, since both are judged on just the tasks that they share.
  const tallies = new Tallies();
  yield* tasks.each(close.length > 0 ? sample : [], (task) => {
    const own = answerOf(project, task, suspect);
    const { evidence, belief } = infer(project, task, spare, (worker) => unheard.has(worker), 'judge');
    if (Number.isNaN(own) || (evidence.weighed === 0 && !evidence.gold)) return;
    pairs.forEach((pair, at) => {
      const answers = [own, answerOf(project, task, pair.other)];
      if (Number.isNaN(answers[1])) return;
      answers.forEach((answer, side) => {
        const worker = side === 0 ? suspect : pair.other;
        const detail = evidence.details?.get(votes.find(task, worker));
        kind.judging.judge(evidence, belief, -1, worker, answer, judgement, detail);
        tallies.add(2 * at + side, judgement, true, false);
      });
      const isMistake = answers.some((answer) => kind.answers.differ(answer, belief.likeliest));
      pair.sharedTasks += 1;
      pair.agreed += Number(own === answers[1]);
      pair.mistakes += Number(isMistake);
      pair.sharedMistakes += Number(isMistake && own === answers[1]);
    });
  });
  const found: Examination = {
    circle,
    copying: [],
    doubtful: [],
    isCleared: sample.length >= LEAST_TO_CLEAR,
  };
  pairs.forEach(({ other, agreed, ...counts }, at) => {
    if (counts.sharedTasks < LEAST.tasks) return;
    const [a, b] = [0, 1].map((side) => kind.judging.skillOf(tallies.read(2 * at + side)));
    const alike = kind.judging.chanceOfAgreeing?.(a, b) ?? 0;
    const verdict = verdictOn({ ...counts, agreed, accuracies: [a.accuracy, b.accuracy], alike });
    if (verdict === 'doubtful') found.doubtful.push(other);
    if (verdict !== 'apart') found.isCleared = false;
    const workers: Pair['workers'] = suspect < other ? [suspect, other] : [other, suspect];
    if (verdict === 'copying') found.copying.push({ ...counts, workers, evidence: Infinity });
  });
  return found;
}

/** Those who share many of the suspect's tasks, each with how often the two differ. */
function regularsOf(project: Project, suspect: number, sample: readonly number[]): Map<number, number> {
  const { votes } = project.tasks;
  const met = new Map<number, { tasks: number; differed: number }>();
  for (const task of sample) {
    const own = answerOf(project, task, suspect);
    for (let place = 0; place < votes.lengthOf(task) && !Number.isNaN(own); place++) {
      const other = votes.worker(task, place);
      if (other === suspect || Number.isNaN(votes.unprompted(task, place))) continue;
      const counts = met.get(other) ?? { tasks: 0, differed: 0 };
      met.set(other, counts);
      counts.tasks += 1;
      counts.differed += Number(votes.unprompted(task, place) !== own);
    }
  }
  return new Map(
    [...met]
      .filter(([other, { tasks }]) => tasks >= LEAST.tasks && !project.workers.columns.banned[other])
      .map(([other, { tasks, differed }]) => [other, differed / tasks]),
  );
}

function closestOf(regulars: Map<number, number>): number[] {
  const most = Math.min(1 - LEAST.agreement, CLOSE.times * Math.min(...regulars.values()) + CLOSE.more);
  return [...regulars].filter(([, differing]) => differing <= most).map(([other]) => other);
}

/** The errors of passers-by cancel out. One who is on many of the tasks must be known, or could make anyone look wrong. */
function isWitness(project: Project, worker: number, suspect: number): boolean {
  const { workers } = project;
  const isJunior = isSenior(project, suspect, worker) && workers.columns.votes[worker] < SEASONED;
  return workers.statusOf(worker) === 'ok' && !isJunior && workers.traitsOf(worker)?.only === undefined;
}

function answerOf({ tasks: { votes } }: Project, task: number, worker: number): number {
  const place = votes.find(task, worker);
  return place < 0 ? NaN : votes.unprompted(task, place);
}
