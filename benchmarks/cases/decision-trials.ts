import { Aggregator } from '../../src/engine/aggregator.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { pick } from '../../src/evaluation/simulation/workers/behaviour.js';
import { Random } from '../../src/model/random.js';
import { accuracyOf, folded, mean, seeds, type Figure, type Trial } from './trial.js';

function conformalSets(): Figure[] {
  const crowd = new Crowd({
    ...{ tasks: 20_000, votesPerTask: 3, classes: 5 },
    workers: [{ kind: 'honest', count: 50, accuracy: [0.45, 0.85] }],
  });
  const truth = [...crowd.truth()];
  const engine = folded(crowd.votes(), { audits: truth.filter((_, task) => task % 20 === 0) });
  const sets = truth
    .filter((_, task) => task % 20 !== 0)
    .map(({ task, label }) => ({ label, plausible: engine.label(task)!.plausible }));
  return [
    {
      what: 'Plausible sets at 95%, with 1,000 audits among 20,000 tasks: those that hold the truth',
      value: mean(sets.map(({ label, plausible }) => plausible.includes(label!))),
      least: 0.935,
      most: 0.97,
    },
    {
      what: 'The same: classes in a set, of 5',
      value: mean(sets.map((set) => set.plausible.length)),
      most: 2.1,
    },
  ];
}

/** Su's four-class setting: five workers who each see some of the tasks, and a classifier of known confusion. */
function gradedOnce(seed: number): { error: number; naiveError: number; isCovered: boolean } {
  const confusion = [
    [0.75, 0.08, 0.1, 0.07],
    [0.1, 0.65, 0.12, 0.13],
    [0.04, 0.06, 0.8, 0.1],
    [0.1, 0.05, 0.05, 0.8],
  ];
  const random = new Random(seed);
  const workers = seeds(5).map(() => ({ errs: 0.3 * random.next(), takes: random.next() }));
  const tasks = seeds(2000).map((task) => {
    const truth = pick([0.2, 0.3, 0.1, 0.4], random);
    let votes: Vote[] = [];
    while (votes.length === 0) {
      votes = workers.flatMap(({ errs, takes }, worker) => {
        const given = random.next() < errs ? (truth + 1 + random.below(3)) % 4 : truth;
        return random.next() < takes ? [{ task: `${task}`, worker: `${worker}`, label: `${given}` }] : [];
      });
    }
    return { task: `${task}`, truth: `${truth}`, label: `${pick(confusion[truth], random)}`, votes };
  });
  const votes = tasks.flatMap((task) => task.votes);
  const predictions = tasks.map(({ task, label }) => ({ task, label, model: 'm' }));
  const { value, low, high } = folded(votes, { predictions }).report().models[0].accuracy;
  const real = mean(tasks.map(({ truth, label }) => truth === label));
  const naive = accuracyOf(folded(votes, {}, { model: 'majority' }), predictions);
  return {
    error: Math.abs(value - real),
    naiveError: Math.abs(naive - real),
    isCovered: low <= real && real <= high,
  };
}

function grading(): Figure[] {
  const runs = seeds(20).map(gradedOnce);
  const error = mean(runs.map((run) => run.error));
  return [
    {
      what: 'A classifier graded on 2,000 noisy labels: mean error in its accuracy',
      value: error,
      most: 0.01,
    },
    {
      what: 'The same: how many times larger the error is against majority vote',
      value: mean(runs.map((run) => run.naiveError)) / error,
      least: 4,
    },
    {
      what: 'The same: 95% intervals that hold the truth',
      value: mean(runs.map((run) => run.isCovered)),
      least: 0.85,
    },
  ];
}

const MARKET = { tasks: 5000, workers: 30, inFlight: 50 };

/** Names one of the workers who are `free` to vote on a task, or none to stop. */
type Chooser = (engine: Aggregator, task: string, free: string[], random: Random) => string | undefined;

/** Buys votes from a crowd in which anyone can be asked anything. */
function market(choose: Chooser, settings?: SettingsInput): { accuracy: number; votes: number } {
  const crowd = new Crowd({
    ...{ tasks: MARKET.tasks, votesPerTask: MARKET.workers, classes: 3 },
    workers: [{ kind: 'honest', count: MARKET.workers, accuracy: [0.55, 0.95] }],
  });
  const offers = new Map<string, Map<string, Vote>>();
  for (const vote of crowd.votes())
    offers.set(vote.task, (offers.get(vote.task) ?? new Map()).set(vote.worker, vote));
  const engine = new Aggregator({ settings });
  const { project } = engine;
  const random = new Random(1);
  engine.push({ project, workers: crowd.workers.map(({ worker }) => ({ worker })) });
  const waiting = [...offers.keys()];
  for (let active: string[] = []; active.length + waiting.length > 0;) {
    active.push(...waiting.splice(0, MARKET.inFlight - active.length));
    const votes = active.flatMap((task) => {
      const free = offers.get(task)!;
      const worker = choose(engine, task, [...free.keys()], random);
      const vote = worker === undefined ? undefined : free.get(worker);
      if (vote) free.delete(vote.worker);
      return vote ?? [];
    });
    engine.push({ project, votes });
    active = votes.map(({ task }) => task);
  }
  engine.push({ project, flush: true });
  return { accuracy: accuracyOf(engine, crowd.truth()), votes: engine.totals().votes / MARKET.tasks };
}

const isOpen = (engine: Aggregator, task: string): boolean =>
  (engine.label(task)?.status ?? 'open') === 'open';

const fixedNumber =
  (votes: number): Chooser =>
  (_, __, free, random) =>
    MARKET.workers - free.length < votes ? free[random.below(free.length)] : undefined;
const anyone: Chooser = (engine, task, free, random) =>
  isOpen(engine, task) ? free[random.below(free.length)] : undefined;
const routed: Chooser = (engine, task) =>
  isOpen(engine, task) ? engine.bestWorkers(task, 1)[0]?.worker : undefined;

function routing(): Figure[] {
  const [five, random, best] = [fixedNumber(5), anyone, routed].map((chooser) => market(chooser));
  const thrifty = market(routed, { targetConfidence: 0.8 });
  return [
    {
      what: 'Routing among 30 workers, to a target of .8: votes bought, as a share of five a task',
      value: thrifty.votes / 5,
      most: 0.6,
    },
    {
      what: 'The same: accuracy above that of five random votes',
      value: thrifty.accuracy - five.accuracy,
      least: -0.01,
    },
    {
      what: 'Routing, to the default target: votes saved against asking workers at random',
      value: 1 - best.votes / random.votes,
      least: 0.15,
    },
    { what: 'The same: accuracy above theirs', value: best.accuracy - random.accuracy, least: -0.005 },
  ];
}

function planner(): Figure[] {
  const plan = {
    workers: [{ kind: 'honest' as const, count: 30, accuracy: [0.55, 0.9] as [number, number] }],
    classes: 3,
  };
  const { votes, accuracies } = folded(new Crowd({ ...plan, tasks: 1000, votesPerTask: 4 }).votes()).plan(
    0.97,
  );
  const crowd = new Crowd({ ...plan, tasks: 5000, votesPerTask: votes! });
  return [
    {
      what: 'The votes that the planner gives for .97: accuracy reached, less that promised',
      value: accuracyOf(folded(crowd.votes()), crowd.truth()) - accuracies.at(-1)!,
      least: -0.025,
      most: 0.01,
    },
  ];
}

export const DECISION_TRIALS: Record<string, Trial> = {
  'conformal sets': conformalSets,
  grading,
  routing,
  'the planner': planner,
};
