// Votes that say what they were shown, beside the same votes without that, on simulated jobs of review.
import { Aggregator } from '../src/engine/aggregator.js';
import { TRIALS } from '../src/evaluation/answers/trials.js';
import type { Chunk } from '../src/messages/chunk.js';
import {
  reviewedAnswers,
  reviewedJob,
  scoreReviews,
  withoutShown,
  type ReviewPlan,
  type ReviewScores,
} from './cases/reviewed-job.js';
import { mean } from './cases/trial.js';
import { BASELINES, baselinesOf } from './support/peer.js';
import { columnMeans, percent, quick, Report, share } from './support/report.js';

/** No constant was chosen on these. */
const SEEDS = quick ? [201] : [201, 202, 203];
const USUAL: ReviewPlan = {
  tasks: quick ? 500 : 2000,
  classes: 3,
  first: 'model',
  accuracy: 0.75,
  reviewers: 3,
  blind: [0, 1],
};
const JOBS: [string, Partial<ReviewPlan>][] = [
  ['An author, then a chain', { first: 'author', isChain: true }],
  ['An author and one reviewer', { first: 'author', reviewers: 1, classes: 2, blind: [0, 0, 1] }],
  ['A pre-label', {}],
  ['A pre-label that also votes', { first: 'voting model', blind: [0, 0.5, 1] }],
  ['A pre-label, and two unprompted votes', { reviewers: 2, unprompted: 2 }],
  ['A pre-label that is 96% right', { accuracy: 0.96 }],
  ['Everyone looks', { blind: [0] }],
  ['Everyone looks, and a quarter of tasks are hard', { blind: [0], classes: 2, hard: 0.25 }],
  ['Everyone looks half the time', { blind: [0.5] }],
  ['Nobody looks', { first: 'author', blind: [1] }],
];

const report = new Report('reviewers');
const [labels, workers]: string[][][] = [[], []];
for (const [name, plan] of JOBS) {
  const runs = SEEDS.map((seed) => {
    const job = reviewedJob({ ...USUAL, ...plan }, seed);
    const plain = withoutShown(job.votes);
    return {
      job,
      count: scoreReviews(job, plain, 'majority'),
      sides: [scoreReviews(job, plain), scoreReviews(job, job.votes)],
    };
  });
  const both = (of: (scores: ReviewScores, blind: Map<string, number>) => number[], show = share): string => {
    const sides = [0, 1].map((side) => runs.flatMap((run) => of(run.sides[side], run.job.blind)));
    return sides[0].length === 0 ? '' : sides.map((values) => show(mean(values))).join(' → ');
  };
  const ofThose = (
    kind: number | undefined,
    of: (scores: ReviewScores, at: number) => number,
    show = share,
  ): string =>
    both(
      (scores, blind) =>
        scores.workers.flatMap(({ worker }, at) => (blind.get(worker) === kind ? [of(scores, at)] : [])),
      show,
    );
  labels.push([
    name,
    ...columnMeans(await baselinesOf(runs.map(({ job }) => job))).map((figure) => share(figure)),
    share(mean(runs.map(({ count }) => count.accuracy))),
    both(({ accuracy }) => [accuracy]),
    both(({ overconfidence }) => [overconfidence]),
    both(({ calibration }) => [calibration]),
    both(
      ({ settled }) => [settled],
      (value) => percent(value),
    ),
    both(
      ({ wronglySettled }) => [wronglySettled],
      (value) => percent(value, 1),
    ),
  ]);
  const error = ({ errors }: ReviewScores, at: number): number => Math.abs(errors[at]);
  const has =
    (status: string) =>
    (scores: ReviewScores, at: number): number =>
      Number(scores.workers[at].status === status);
  workers.push([
    name,
    ofThose(undefined, error),
    ofThose(0, error),
    ofThose(0, has('spammer'), (value) => percent(value)),
    ofThose(1, (scores, at) => scores.workers[at].accuracy),
    ofThose(1, has('ok'), (value) => percent(value)),
    both(
      ({ rings }) => [rings],
      (value) => value.toFixed(1),
    ),
  ]);
}
await report.table(
  [
    'job',
    ...BASELINES,
    '`majority`',
    'accuracy',
    'confidence less accuracy',
    'calibration error',
    'settled',
    'wrongly settled',
  ],
  labels,
);
await report.table(
  [
    'job',
    'error for the unprompted',
    'error for those who look',
    'of them accused',
    "stampers' accuracy",
    'of them `ok`',
    'alerts of copying',
  ],
  workers,
);

function run(chunks: Chunk[]): Aggregator {
  const engine = new Aggregator({ quiet: true });
  for (const chunk of chunks) engine.push(chunk);
  return engine;
}

await report.table(
  ['kind', 'measure', 'labels'],
  (Object.keys(TRIALS) as (keyof typeof TRIALS)[]).map((answer) => {
    const { crowd, chunks } = reviewedAnswers(answer, quick ? 60 : 300, SEEDS[0]);
    const [measure] = TRIALS[answer].measures;
    const plain = chunks.map((chunk) => ({ ...chunk, votes: withoutShown(chunk.votes ?? []) }));
    const scores = [run(plain), run(chunks)].map((engine) =>
      share(measure.of(Array.from(crowd.truth(), (truth) => ({ truth, found: engine.label(truth.task) })))),
    );
    return [`\`${answer}\``, measure.name, scores.join(' → ')];
  }),
);

// Ratner et al.'s declared dependency at its plainest: a model votes five times under five names.
const { votes } = reviewedJob({ ...USUAL, first: 'voting model', blind: [0] }, SEEDS[0]);
const NAMES = ['model', 'copy1', 'copy2', 'copy3', 'copy4'];
await report.table(
  [
    'five copies of a source, against one',
    'mean change in a probability',
    'greatest',
    'labels changed',
    'alerts of copying',
  ],
  (
    [
      ['Undeclared', 'none'],
      ['As a `group`', 'group'],
      ['With `shown`', 'shown'],
    ] as const
  ).map(([name, declared]) => {
    const [one, five] = [1, 5].map((copies) => {
      const all = withoutShown(votes).flatMap((vote) =>
        vote.worker === 'model'
          ? NAMES.slice(0, copies).map((worker, at) => ({
              ...vote,
              worker,
              shown: at > 0 && declared === 'shown' ? vote.label : undefined,
            }))
          : [vote],
      );
      const workers = declared === 'group' ? NAMES.map((worker) => ({ worker, group: 'model' })) : [];
      const engine = new Aggregator({ quiet: true });
      engine.push({ project: 'default', workers, votes: all, flush: true });
      return { labels: [...engine.labels()], rings: engine.totals().alerts.correlated };
    });
    const changes = one.labels.map(({ label, confidence }, at) =>
      Math.abs(five.labels[at].probabilities[label] - confidence),
    );
    const changed = mean(one.labels.map(({ label }, at) => Number(five.labels[at].label !== label)));
    return [name, share(mean(changes)), share(Math.max(...changes)), percent(changed, 1), five.rings];
  }),
);
await report.finish();
