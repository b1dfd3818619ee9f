// Worker reports and alerts, on simulated crowds with planted workers and on real ones.
import type { Vote } from '../src/messages/chunk.js';
import type { WorkerRecord } from '../src/messages/records.js';
import { wilson } from '../src/quality/estimate.js';
import { readDataset, type Dataset } from '../test/support/datasets.js';
import { grouped, rankCorrelation } from './cases/known-answers.js';
import { figureRows, folded, mean, seeds } from './cases/trial.js';
import { alertsOf, falseAlarms, WORKER_TRIALS } from './cases/worker-trials.js';
import { PEER_NAMES, peerVerdicts, peerWorkers, type Verdicts } from './support/peer.js';
import { columnMeans, count, progress, quick, Report, share } from './support/report.js';
import { suite } from './support/suites.js';

/** Votes with a known answer, below which a worker's real accuracy is too noisy to rank by. */
const LEAST_KNOWN = 20;
const LONG_STREAMS = quick ? { streams: 1, votes: 100_000 } : { streams: 6, votes: 1_000_000 };

interface Checked {
  report: WorkerRecord;
  real: number;
  /** The share of their votes that agree with the majority of all votes. */
  agreement: number;
  /** Whether the truth shows them to beat every answer that ignores the task. */
  isSkilled: boolean;
}

/** By task, the classes with the most votes. */
function majorities(votes: Vote[]): Map<string, string[]> {
  const leaders = (given: Vote[]): string[] => {
    const counts = [...grouped(given, (vote) => vote.label!)];
    const most = Math.max(...counts.map(([, same]) => same.length));
    return counts.filter(([, same]) => same.length === most).map(([label]) => label);
  };
  return new Map([...grouped(votes, (vote) => vote.task)].map(([task, given]) => [task, leaders(given)]));
}

function check({ votes, truth }: Dataset, reportOf: (worker: string) => WorkerRecord): Checked[] {
  const leaders = majorities(votes);
  return [...grouped(votes, (vote) => vote.worker)].flatMap(([worker, own]) => {
    const known = own.filter(({ task }) => truth.has(task));
    if (known.length < LEAST_KNOWN) return [];
    const real = mean(known.map(({ task, label }) => truth.get(task) === label));
    const habit = Math.max(
      ...[...grouped(known, ({ task }) => truth.get(task)!).values()].map((same) => same.length),
    );
    const agreement = mean(
      own.map(({ task, label }) => Number(leaders.get(task)!.includes(label)) / leaders.get(task)!.length),
    );
    return [
      {
        report: reportOf(worker),
        real,
        agreement,
        isSkilled: wilson(real, known.length).low > habit / known.length,
      },
    ];
  });
}

function realCrowd(set: Dataset, peer: Verdicts): { shares: number[]; counts: number[] } {
  const engine = folded(set.votes);
  const checked = check(set, (worker) => engine.worker(worker)!);
  const reals = checked.map(({ real }) => real);
  const isFlagged = ({ status }: WorkerRecord): boolean => status === 'spammer' || status === 'swapped';
  const skilled = checked.filter(({ isSkilled }) => isSkilled);
  const byPeer = peerWorkers(set.votes, peer);
  const rankings = [
    checked.map(({ report }) => report.accuracy),
    checked.map(({ report }) => byPeer.get(report.worker)!),
    checked.map(({ agreement }) => agreement),
  ];
  return {
    shares: rankings.map((ranking) => rankCorrelation(reals, ranking)),
    counts: [
      checked.length,
      skilled.length,
      skilled.filter(({ report }) => isFlagged(report)).length,
      [...engine.workers()].filter(isFlagged).length,
      alertsOf(engine, 'degraded').length,
      alertsOf(engine, 'correlated').length,
    ],
  };
}

const report = new Report('workers');
progress('real crowds');
const sets = suite('standard').map(({ name }) => ({ name, ...readDataset(`standard/${name}`) }));
const peers = await peerVerdicts(sets.map(({ votes }) => ({ votes })));
const crowds = sets.map((set, at) => ({ name: set.name, ...realCrowd(set, peers[at]) }));
const total = {
  name: 'mean, or sum',
  shares: columnMeans(crowds.map(({ shares }) => shares)),
  counts: crowds[0].counts.map((_, i) => crowds.reduce((sum, { counts }) => sum + counts[i], 0)),
};
await report.table(
  [
    ...['set', 'rank correlation: bila', PEER_NAMES.defaults, 'agreement with the majority'],
    ...['workers ranked', 'skilled', 'skilled and flagged', 'all flagged', 'degraded', 'correlated'],
  ],
  [...crowds, total].map(({ name, shares, counts }) => [
    name,
    ...shares.map((value) => share(value)),
    ...counts.map(count),
  ]),
);

progress('simulated crowds');
await report.table(
  ['simulated trial', 'figure'],
  Object.values(WORKER_TRIALS).flatMap((trial) => figureRows(trial())),
);

progress('long streams');
const { streams, votes } = LONG_STREAMS;
const alarms = seeds(streams).reduce((sum, seed) => sum + falseAlarms(votes, seed), 0);
await report.text(
  `With nothing planted, ${streams} streams of ${count(votes)} votes raised ${alarms} \`correlated\` or \`degraded\` alerts.`,
);
await report.finish();
