// New accounts that join a running job together, and vote on every second task.
import { Aggregator } from '../../src/engine/aggregator.js';
import { majorityAccuracy } from '../../src/evaluation/majority.js';
import type { Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import { mean } from './trial.js';

export interface Joining {
  /** Votes before they join, five a task. */
  after: number;
  accounts: number;
  /** How often each gives the answer that they have in common: 1 in a ring, and 0 for honest newcomers. */
  copying?: number;
  accuracy?: number;
  classes?: number;
  /** The others: how many, the range of their accuracy, and their votes on each later task. */
  crowd?: { workers: number; least: number; most: number; votes: number };
  /** The share of the tasks on which everyone nearly guesses. */
  hard?: number;
  /** Shared tasks after which the accounts are dropped for new ones. */
  lifetime?: number;
  sharedTasks?: number;
}

export interface Joined {
  /** The shared tasks after which an alert had named all of the first accounts, or Infinity. */
  namedAfter: number;
  /** Workers who copy nobody, and were named. */
  wronged: number;
  /** On the shared tasks. */
  accuracy: number;
  majority: number;
  /** The accuracy that the first account is reported to have. */
  rated: number;
}

const CROWD = { workers: 60, least: 0.7, most: 0.95, votes: 4 };

export function join(plan: Joining, seed: number): Joined {
  const { accounts, copying = 1, accuracy = 0.6, classes = 3, crowd = CROWD, hard = 0 } = plan;
  const { lifetime = Infinity, sharedTasks = 1500 } = plan;
  const random = new Random(seed);
  const skills = Array.from(
    { length: crowd.workers },
    () => crowd.least + (crowd.most - crowd.least) * random.next(),
  );
  let tasks = 0;
  const nextTask = (
    voters: number,
  ): { task: string; truth: string; votes: Vote[]; answer(skill: number): string } => {
    const [task, actual, isHard] = [`t${tasks++}`, random.below(classes), random.next() < hard];
    const answer = (skill: number): string => {
      const isRight = random.next() < (isHard ? 0.2 * skill + 0.8 / classes : skill);
      return `c${isRight ? actual : (actual + 1 + random.below(classes - 1)) % classes}`;
    };
    const panel = new Set<number>();
    while (panel.size < Math.min(voters, crowd.workers)) panel.add(random.below(crowd.workers));
    const votes = [...panel].map((worker) => ({ task, worker: `w${worker}`, label: answer(skills[worker]) }));
    return { task, truth: `c${actual}`, votes, answer };
  };

  const engine = new Aggregator({ quiet: true });
  const { project } = engine;
  const named = (): string[] =>
    [...engine.alerts()].flatMap(({ kind, workers }) => (kind === 'correlated' ? workers : []));
  engine.push({ project, votes: Array.from({ length: plan.after / 5 }, () => nextTask(5).votes).flat() });
  const truths = new Map<string, string>();
  const shared: Vote[] = [];
  let namedAfter = Infinity;
  while (truths.size < sharedTasks) {
    const { task, truth, votes, answer } = nextTask(crowd.votes);
    const common = answer(accuracy);
    for (let account = 0; account < accounts; account++) {
      const worker = `new${Math.floor(truths.size / lifetime)}-${account}`;
      votes.push({ task, worker, label: random.next() < copying ? common : answer(accuracy) });
    }
    truths.set(task, truth);
    shared.push(...votes);
    engine.push({ project, votes: [...votes, ...nextTask(crowd.votes).votes] });
    if (namedAfter === Infinity && named().filter((worker) => worker.startsWith('new0-')).length === accounts)
      namedAfter = truths.size;
  }
  engine.push({ project, flush: true });
  return {
    namedAfter,
    wronged: named().filter((worker) => copying === 0 || worker.startsWith('w')).length,
    accuracy: mean([...truths].map(([task, truth]) => engine.label(task)!.label === truth)),
    majority: majorityAccuracy(shared, (task) => truths.get(task)),
    rated: engine.worker('new0-0')!.accuracy,
  };
}

const WEAK = { ...CROWD, least: 0.45, most: 0.65 };
const ring = { after: 20_000, accounts: 3 };

/** Rings that are unlike the plain one. */
export const ODD_RINGS: Record<string, Joining> = {
  'Two classes': { ...ring, classes: 2 },
  'Thirty classes': { ...ring, classes: 30 },
  'Right .8 of the time': { ...ring, accuracy: 0.8 },
  'Copying 85% of the time': { ...ring, copying: 0.85 },
  'Six against three': { ...ring, accounts: 6, crowd: { ...CROWD, votes: 3 } },
  'Among 3,000 passers-by': { ...ring, accounts: 4, crowd: { ...CROWD, workers: 3000 } },
  'New accounts every 25 tasks': { ...ring, lifetime: 25 },
};

export const HONEST_NEWCOMERS: Record<string, Joining> = {
  'Right .6 of the time': { ...ring, copying: 0 },
  'Right .95 of the time': { ...ring, copying: 0, accuracy: 0.95 },
  'Experts in a weak crowd': { ...ring, copying: 0, accuracy: 0.99, crowd: WEAK },
  'With four hard tasks in ten': { ...ring, copying: 0, accuracy: 0.7, hard: 0.4, classes: 2 },
  'A guesser among four experts': {
    ...ring,
    accounts: 1,
    copying: 0,
    accuracy: 1 / 3,
    crowd: { workers: 4, least: 0.9, most: 0.98, votes: 4 },
  },
};
