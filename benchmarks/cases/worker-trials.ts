import type { Aggregator } from '../../src/engine/aggregator.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { AlertRecord } from '../../src/messages/records.js';
import { Crowd, type CrowdPlan } from '../../src/evaluation/simulation/crowd.js';
import { pick } from '../../src/evaluation/simulation/workers/behaviour.js';
import { Random } from '../../src/model/random.js';
import { accuracyOf, folded, mean, seeds, type Figure, type Trial } from './trial.js';

function run(plan: CrowdPlan): { crowd: Crowd; engine: Aggregator; accuracy: number } {
  const crowd = new Crowd(plan);
  const engine = folded(crowd.votes());
  return { crowd, engine, accuracy: accuracyOf(engine, crowd.truth()) };
}

export function alertsOf(engine: Aggregator, ...kinds: string[]): AlertRecord[] {
  return [...engine.alerts()].filter((alert) => kinds.includes(alert.kind));
}

function isFlagged(engine: Aggregator, worker: string): boolean {
  return ['spammer', 'swapped'].includes(engine.worker(worker)!.status);
}

/** 60 honest workers, 10 random and 10 one-answer spammers and 5 swappers, with about 400 votes each. */
function mixedCrowd(shares: number[]): Figure[] {
  const outcomes = seeds(4).flatMap((seed) => {
    const { crowd, engine } = run({
      ...{ tasks: 4800, votesPerTask: 7, classes: shares.length, shares, seed },
      workers: [
        { kind: 'honest', count: 60 },
        { kind: 'random', count: 10 },
        { kind: 'one-answer', count: 10 },
        { kind: 'swapper', count: 5 },
      ],
    });
    const accused = alertsOf(engine, 'spammer', 'swapped').flatMap((alert) => alert.workers);
    return crowd.workers.map((truth) => ({
      truth,
      report: engine.worker(truth.worker)!,
      accused: accused.includes(truth.worker),
    }));
  });
  const of = (...kinds: string[]): typeof outcomes =>
    outcomes.filter(({ truth }) => kinds.includes(truth.kind));
  const named = of('swapper').map(
    ({ truth, report }) => String(report.swaps.map((swap) => swap.truth).sort()) === String(truth.swap),
  );
  const name = `Classes ${shares.join(':')}`;
  return [
    {
      what: `${name}: spammers caught`,
      value: mean(of('random', 'one-answer').map(({ report }) => report.status === 'spammer')),
      least: 0.95,
    },
    { what: `${name}: swaps named`, value: mean(named), least: 1 },
    {
      what: `${name}: honest workers ever accused`,
      value: mean(of('honest').map(({ accused }) => accused)),
      most: 0.01,
    },
  ];
}

function coverage(): Figure[] {
  const plans = { '30 votes each': 600, '300 votes each': 60 };
  return Object.entries(plans).flatMap(([name, workers]) => {
    const reports = [2, 4].flatMap((classes) =>
      seeds(workers > 100 ? 1 : 4).flatMap((seed) => {
        const { crowd, engine } = run({ tasks: 3600, votesPerTask: 5, workers, classes, seed });
        return crowd.workers.map(({ worker, accuracy }) => ({
          ...engine.worker(worker)!,
          trueAccuracy: accuracy,
          trueQuality: ((classes * accuracy - 1) / (classes - 1)) ** 2,
        }));
      }),
    );
    const accuracies = reports.map(
      (r) => r.accuracyLow <= r.trueAccuracy && r.trueAccuracy <= r.accuracyHigh,
    );
    const qualities = reports.map((r) => r.qualityLow <= r.trueQuality && r.trueQuality <= r.qualityHigh);
    return [
      {
        what: `95% intervals that hold the true accuracy, ${name}`,
        value: mean(accuracies),
        least: 0.92,
      },
      {
        what: `The same: their mean width`,
        value: mean(reports.map((r) => r.accuracyHigh - r.accuracyLow)),
        most: workers > 100 ? 0.45 : 0.32,
      },
      { what: `95% intervals that hold the true quality, ${name}`, value: mean(qualities), least: 0.9 },
      {
        what: `Reported accuracy less the true one, ${name}`,
        value: mean(reports.map((r) => r.accuracy - r.trueAccuracy)),
        least: -0.02,
        most: 0.02,
      },
    ];
  });
}

function commonestAnswer(): Figure[] {
  const { engine } = run({
    ...{ tasks: 500, votesPerTask: 8, shares: [9, 1] },
    workers: [
      { kind: 'one-answer', count: 1, answer: 0 },
      { kind: 'honest', count: 7 },
    ],
  });
  const { accuracy, quality } = engine.worker('w1')!;
  return [
    { what: 'Always the class of 90% of 500 tasks: accuracy', value: accuracy, least: 0.86, most: 0.94 },
    { what: 'The same: quality', value: quality, most: 0.05 },
  ];
}

function spamFlood(): Figure[] {
  const runs = seeds(10).map((seed) =>
    run({
      ...{ tasks: 500, votesPerTask: 25, seed },
      workers: [
        { kind: 'honest', count: 5, accuracy: [0.65, 0.85] },
        { kind: 'random', count: 20 },
      ],
    }),
  );
  const flagged = (kind: string): number =>
    mean(
      runs.flatMap(({ crowd, engine }) =>
        crowd.workers.filter((w) => w.kind === kind).map((w) => isFlagged(engine, w.worker)),
      ),
    );
  return [
    {
      what: '5 good workers and 20 spammers, 500 tasks: spammers caught',
      value: flagged('random'),
      least: 0.95,
    },
    { what: 'The same: good workers flagged', value: flagged('honest'), most: 0.02 },
    { what: 'The same: label accuracy', value: mean(runs.map(({ accuracy }) => accuracy)), least: 0.86 },
  ];
}

function fewExperts(): Figure[] {
  const gaps = seeds(3).map((seed) => {
    const random = new Random(seed);
    const habits = seeds(95).map(() => {
      const weights = seeds(3).map(() => -Math.log(1 - random.next()));
      const habit = weights.map((weight) => weight / (3 * mean(weights)));
      return { kind: 'biased' as const, count: 1, confusion: [habit, habit, habit] };
    });
    const workers = [{ kind: 'honest' as const, count: 5, accuracy: 0.6 }, ...habits];
    const { crowd, accuracy } = run({ tasks: 1000, votesPerTask: 100, classes: 3, workers, seed });
    const experts = [...crowd.votes()].filter(({ worker }) => Number(worker.slice(1)) <= 5);
    return accuracyOf(folded(experts, {}, { model: 'majority' }), crowd.truth()) - accuracy;
  });
  return [
    {
      what: '5 experts among 95 who ignore the task: accuracy short of the experts alone',
      value: mean(gaps),
      most: 0.02,
    },
  ];
}

function swaps(): Figure[] {
  const { crowd, engine } = run({
    ...{ tasks: 800, votesPerTask: 5, classes: 3 },
    workers: [
      { kind: 'honest', count: 16, accuracy: 0.85 },
      { kind: 'swapper', count: 4 },
    ],
  });
  const right = crowd.workers.map(({ worker, swap }) => {
    const { swaps, status } = engine.worker(worker)!;
    return status !== 'spammer' && String(swaps.map(({ truth }) => truth).sort()) === String(swap ?? []);
  });
  const without = folded([...crowd.votes()].filter(({ worker }) => Number(worker.slice(1)) <= 16));
  const gain = accuracyOf(engine, crowd.truth()) - accuracyOf(without, crowd.truth());
  return [
    { what: '4 swappers among 20, 200 votes each: workers rightly described', value: mean(right), least: 1 },
    { what: "The same: accuracy that the swappers' votes add", value: gain, least: 0.001 },
  ];
}

function profiles(): Figure[] {
  const runs = seeds(3).map((seed) =>
    run({
      ...{ tasks: 1000, votesPerTask: 4, classes: 4, seed },
      workers: [
        { kind: 'honest', count: 200, accuracy: 0.85 },
        { kind: 'random', count: 80 },
        { kind: 'one-answer', count: 60 },
        { kind: 'swapper', count: 60 },
      ],
    }),
  );
  const right = runs.flatMap(({ crowd, engine }) =>
    crowd.workers.flatMap(({ worker, kind }) => {
      const profile = engine.worker(worker)?.profile ?? 'unknown';
      return profile === 'unknown' ? [] : [profile === (kind === 'honest' ? 'reliable' : kind)];
    }),
  );
  return [
    {
      what: '400 workers of four kinds, 10 votes each: profiles right, of those given',
      value: mean(right),
      least: 0.75,
    },
    { what: 'The same: label accuracy', value: mean(runs.map(({ accuracy }) => accuracy)), least: 0.82 },
  ];
}

function bursts(): Figure[] {
  const plan: CrowdPlan = {
    tasks: 10_000,
    votesPerTask: 5,
    classes: 4,
    workers: [{ kind: 'bursty', count: 5, accuracy: 0.8 }],
  };
  const { crowd, engine, accuracy } = run(plan);
  const weighed = seeds(10_000).flatMap((task) =>
    engine.explain(`t${task}`)!.map(({ worker, weight }) => ({
      isBad: crowd.workers[Number(worker.slice(1)) - 1].isBad!(task - 1),
      isDoubted: weight < 0.5,
    })),
  );
  const doubted = (bad: boolean): number =>
    mean(weighed.filter(({ isBad }) => isBad === bad).map((vote) => vote.isDoubted));
  const blind = accuracyOf(folded([...crowd.votes('shuffled')], {}, { model: 'dawid-skene' }), crowd.truth());
  return [
    {
      what: '5 workers with bursts of guessing: gain over Dawid-Skene that is blind to their order',
      value: accuracy - blind,
      least: 0.015,
    },
    { what: 'The same: guesses that weigh under a half', value: doubted(true), least: 0.8 },
    { what: 'The same: sound votes that do', value: doubted(false), most: 0.04 },
  ];
}

function turning(): Figure[] {
  const { engine } = run({
    ...{ tasks: 3000, votesPerTask: 5 },
    workers: [
      { kind: 'turning', count: 1, from: 1000, until: 2000 },
      { kind: 'honest', count: 4, accuracy: 0.8 },
    ],
  });
  const [recovered, degraded, ...others] = alertsOf(engine, 'degraded', 'recovered');
  return [
    {
      what: 'From .9 to chance at vote 1,000: votes until the alert',
      value: degraded.evidence.lastVote - 1000,
      least: 1,
      most: 200,
    },
    { what: 'The same: the first suspect vote', value: degraded.evidence.firstVote, least: 960, most: 1040 },
    {
      what: 'The same, back at vote 2,000: the first sound vote',
      value: recovered.evidence.firstVote,
      least: 1960,
      most: 2040,
    },
    { what: 'The same: other alerts of drift', value: others.length, most: 0 },
  ];
}

function segments(): Figure[] {
  const gain = (workers: CrowdPlan['workers']): number => {
    const { crowd, accuracy } = run({ tasks: 12_000, votesPerTask: 5, classes: 3, segments: 3, workers });
    const untagged = [...crowd.votes()].map(({ task, worker, label }) => ({ task, worker, label }));
    return accuracy - accuracyOf(folded(untagged), crowd.truth());
  };
  return [
    {
      what: 'Specialists in 3 segments: gain from segments',
      value: gain([{ kind: 'specialist', count: 30 }]),
      least: 0.06,
    },
    {
      what: 'No specialists: gain from segments',
      value: gain([{ kind: 'honest', count: 30, accuracy: 0.64 }]),
      least: -0.005,
    },
  ];
}

function ringFigures(name: string, crowd: Crowd, engine: Aggregator): Figure[] {
  const ring = crowd.workers.filter(({ kind }) => kind === 'ring').map(({ worker }) => worker);
  const pairs = crowd.workers.flatMap(({ worker }) =>
    engine.worker(worker)!.correlatedWith.map((other) => ring.includes(worker) && ring.includes(other)),
  );
  const found = pairs.filter(Boolean).length;
  return [
    { what: `${name}: pairs found`, value: found / (ring.length * (ring.length - 1)), least: 0.9 },
    { what: 'The same: false pairs', value: (pairs.length - found) / 2, most: 0 },
    { what: 'The same: alerts', value: alertsOf(engine, 'correlated').length, least: 1, most: 1 },
  ];
}

function ringOf(size: number): Crowd {
  return new Crowd({
    ...{ tasks: 5000, votesPerTask: 7 },
    workers: [
      { kind: 'ring', count: size },
      { kind: 'honest', count: 20 - size, accuracy: [0.7, 0.85] },
    ],
  });
}

function smallRings(): Figure[] {
  const dense = new Crowd({
    ...{ tasks: 500, votesPerTask: 20, classes: 3 },
    workers: [
      { kind: 'ring', count: 3, copy: 0.93, sharedAccuracy: 0.55 },
      { kind: 'honest', count: 17, accuracy: [0.55, 0.85] },
    ],
  });
  return [
    ...ringFigures('A ring of 6 among 20', ringOf(6), folded(ringOf(6).votes())),
    ...ringFigures('A ring of 3 among 20, on 500 tasks', dense, folded(dense.votes())),
  ];
}

function capturingRing(): Figure[] {
  const crowd = ringOf(8);
  const engine = folded(crowd.votes(), { gold: [...crowd.truth()].filter((_, task) => task % 10 === 0) });
  return [
    ...ringFigures('A ring of 8 among 20, with 500 gold tasks', crowd, engine),
    { what: 'The same: label accuracy', value: accuracyOf(engine, crowd.truth()), least: 0.88 },
    {
      what: "The same: the ring's estimated accuracy",
      value: mean(seeds(8).map((i) => engine.worker(`w${i}`)!.accuracy)),
      most: 0.6,
    },
    {
      what: 'The same: honest workers ever accused',
      value: alertsOf(engine, 'spammer', 'swapped').filter(({ workers }) => Number(workers[0].slice(1)) > 8)
        .length,
      most: 0,
    },
  ];
}

function rules(): Figure[] {
  const crowd = new Crowd({ tasks: 8000, votesPerTask: 20, workers: [{ kind: 'rule', count: 20 }] });
  const votes = [...crowd.votes()];
  const declared = folded(votes, { workers: crowd.workers.map(({ worker }) => ({ worker, kind: 'rule' })) });
  const accuracy = accuracyOf(declared, crowd.truth());
  const over = (model: 'majority' | 'dawid-skene'): number =>
    accuracy - accuracyOf(folded(votes, {}, { model }), crowd.truth());
  return [
    {
      what: '20 one-sided rules: gain over Dawid-Skene that drops abstentions',
      value: over('dawid-skene'),
      least: 0.02,
    },
    { what: 'The same: gain over majority vote', value: over('majority'), least: 0 },
    { what: 'The same: rules called spammers', value: alertsOf(declared, 'spammer').length, most: 0 },
  ];
}

/** Each vote's doubt is Beta(1.275, 2.975), of mean .3 and deviation .2, and is the chance that it is wrong. */
function statedConfidence(): Figure[] {
  const random = new Random(1);
  const density = seeds(100).map((i) => ((i - 0.5) / 100) ** 0.275 * (1 - (i - 0.5) / 100) ** 1.975);
  const chances = density.map((height) => height / (100 * mean(density)));
  const doubt = (): number => (pick(chances, random) + 0.5) / 100;
  const crowd = new Crowd({
    tasks: 3000,
    votesPerTask: 3,
    classes: 3,
    workers: [{ kind: 'honest', count: 30, accuracy: 1 }],
  });
  const votes = [...crowd.votes()].map((vote): Vote => {
    const own = doubt();
    const others = crowd.classes.filter((name) => name !== vote.label);
    return {
      ...vote,
      label: random.next() < own ? others[random.below(2)] : vote.label,
      confidence: 1 - own,
    };
  });
  const withConfidence = (of: (vote: Vote) => number | undefined): number =>
    accuracyOf(folded(votes.map((vote) => ({ ...vote, confidence: of(vote) }))), crowd.truth());
  const plain = withConfidence(() => undefined);
  return [
    {
      what: 'Honest confidence: gain over plain votes',
      value: withConfidence((vote) => vote.confidence) - plain,
      least: 0.04,
    },
    {
      what: 'Confidence that predicts nothing: gain',
      value: withConfidence(() => 1 - doubt()) - plain,
      least: -0.005,
      most: 0.005,
    },
  ];
}

export function falseAlarms(votes: number, seed: number): number {
  const plans: Omit<CrowdPlan, 'tasks'>[] = [
    { workers: 20, votesPerTask: 5, classes: 2, shares: [7, 3] },
    { workers: 200, votesPerTask: 5, classes: 4 },
    { workers: 10, votesPerTask: 3, classes: 3, shares: [6, 3, 1] },
  ];
  const plan = plans[seed % plans.length];
  const { engine } = run({ ...plan, tasks: Math.ceil(votes / plan.votesPerTask), seed });
  return alertsOf(engine, 'correlated', 'degraded').length;
}

export const WORKER_TRIALS: Record<string, Trial> = {
  'a mixed crowd with two classes': () => mixedCrowd([7, 3]),
  'a mixed crowd with four classes': () => mixedCrowd([5, 3, 1, 1]),
  intervals: coverage,
  'one who always gives the commonest answer': commonestAnswer,
  'a flood of spam': spamFlood,
  'a few experts': fewExperts,
  swaps,
  profiles,
  bursts,
  'one who turns': turning,
  segments,
  'small rings': smallRings,
  'a ring that captures the consensus': capturingRing,
  rules,
  'stated confidence': statedConfidence,
  'nothing planted': () => [
    {
      what: 'Nothing planted: correlated and degraded alerts in 3 streams of 100,000 votes',
      value: 3 * mean(seeds(3).map((seed) => falseAlarms(100_000, seed))),
      most: 0,
    },
  ],
};
