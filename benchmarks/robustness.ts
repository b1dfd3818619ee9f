// Real sets in seven orders, sets of rules, and rings that join late, beside a plain count.
import { readDataset, type DatasetFiles } from '../dist/evaluation/dataset.js';
import { majorityAccuracy } from '../src/evaluation/majority.js';
import { HONEST_NEWCOMERS, join, ODD_RINGS, type Joined, type Joining } from './cases/late-rings.js';
import { ORDERS, replayIn, type Job, type Order, type Replayed } from './cases/orders.js';
import { RULE_SETS, ruleSet } from './cases/rule-sets.js';
import { mean, seeds } from './cases/trial.js';
import { BASELINES, baselinesOf, peerAccuracy, peerVerdicts } from './support/peer.js';
import { columnMeans, count, progress, quick, Report, share } from './support/report.js';
import { dataset, suite } from './support/suites.js';

const LEAST_SCORED = 100;
const SEEDS = seeds(quick ? 1 : 3);
const orders = Object.keys(ORDERS) as Order[];
const report = new Report('robustness');

const countOn = ({ votes, truth }: Job): number => majorityAccuracy(votes, (task) => truth.get(task));

async function realSets(): Promise<void> {
  const standard = suite('standard');
  const others = [...suite('extra'), dataset('features/weather'), dataset('features/youtube_rules')];
  const files = [...standard, ...others];
  const datasets = await Promise.all(files.map((set) => readDataset(set)));
  const peers = await peerVerdicts(datasets.map(({ ballots }) => ({ votes: ballots.votes })));
  const results: { set: DatasetFiles; runs: Replayed[]; figures: number[] }[] = [];
  for (const [at, set] of files.entries()) {
    const { ballots, truth } = datasets[at];
    if (truth.size < LEAST_SCORED) continue;
    progress(set.name);
    // Where a worker voted twice, a sort would change which vote stands.
    const votes = [...new Map(ballots.votes.map((vote) => [`${vote.task} ${vote.worker}`, vote])).values()];
    const job = { votes, truth };
    const runs = orders.map((order) => replayIn(job, order));
    const figures = [countOn(job), peerAccuracy(peers[at], truth), ...runs.map(({ accuracy }) => accuracy)];
    results.push({ set, runs, figures });
  }
  const ofStandard = results.filter(({ set }) => standard.includes(set));
  const alerts = (kind: 'degraded' | 'correlated'): string[] => [
    `\`${kind}\` alerts in all`,
    '',
    '',
    ...orders.map((_, at) => count(results.reduce((sum, { runs }) => sum + runs[at][kind], 0))),
  ];
  await report.table(
    ['set', ...BASELINES, ...orders],
    [
      ...results.map(({ set, figures }) => [set.name, ...figures.map((figure) => share(figure))]),
      [
        'mean of the standard sets',
        ...columnMeans(ofStandard.map(({ figures }) => figures)).map((figure) => share(figure, 4)),
      ],
      alerts('degraded'),
      alerts('correlated'),
    ],
  );
}

async function rules(): Promise<void> {
  progress('rules');
  const rows: string[][] = [];
  for (const [name, plan] of Object.entries(RULE_SETS)) {
    const jobs = SEEDS.map((seed) => ruleSet(plan, 3000, 100 + seed));
    const runs = orders.map((order) => jobs.map((job) => replayIn(job, order)));
    const accuracies = runs.map((each) => mean(each.map(({ accuracy }) => accuracy)));
    const confidence = mean(runs[0].map((run) => run.confidence));
    const figures = [
      ...columnMeans(await baselinesOf(jobs)),
      accuracies[0],
      confidence,
      Math.min(...accuracies),
    ];
    rows.push([name, ...figures.map((figure) => share(figure))]);
  }
  await report.table(
    ['simulated rules', ...BASELINES, 'shuffled', 'its mean confidence', 'the worst order'],
    rows,
  );
}

async function newcomers(title: string, plans: Record<string, Joining>): Promise<void> {
  progress(title);
  await report.table(
    [title, 'named after', 'others named', 'their tasks', 'by a bare count', 'rated', 'truly'],
    Object.entries(plans).map(([name, plan]) => {
      const runs = SEEDS.map((seed) => join(plan, 100 + seed));
      const meanOf = (figure: keyof Joined): string => share(mean(runs.map((run) => run[figure])));
      const latest = Math.max(...runs.map((run) => run.namedAfter));
      const { accuracy = 0.6, hard = 0, classes = 3 } = plan;
      return [
        name,
        Number.isFinite(latest) ? count(latest) : '–',
        count(runs.reduce((sum, run) => sum + run.wronged, 0)),
        ...(['accuracy', 'majority', 'rated'] as const).map(meanOf),
        share(accuracy - 0.8 * hard * (accuracy - 1 / classes)),
      ];
    }),
  );
}

await realSets();
await rules();
const plain = (quick ? [2000] : [2000, 20_000, 200_000]).flatMap((after) =>
  [2, 3, 4].map((accounts) => [`${accounts} accounts, after ${count(after)} votes`, { after, accounts }]),
);
await newcomers('ring', { ...Object.fromEntries(plain), ...ODD_RINGS });
await newcomers('honest newcomers', HONEST_NEWCOMERS);
await report.finish();
