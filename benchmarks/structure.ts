// Links, chains and rules over labels, beside the count of votes and the engine without them.
import { existsSync } from 'node:fs';
import { datasetPath } from '../test/support/datasets.js';
import {
  chained,
  clips,
  cliques,
  linked,
  oneOfEach,
  rare,
  songs,
  thinned,
  tokens,
  type StructuredJob,
} from './cases/structure-jobs.js';
import { bare, counted, run, scored, scoreOf, WAYS, type Score } from './cases/structure.js';
import { cpuSeconds } from './support/cpu.js';
import { PEER_NAMES, peerVerdicts } from './support/peer.js';
import { chosenParts, count, progress, quick, Report, share, times } from './support/report.js';

const report = new Report('structure');
const parts = chosenParts(['accuracy', 'ways', 'cost']);
/** The constants were chosen on the seed 1, on the songs, and on the first texts of the `val` half and of pico. */
const seed = 101;
const sized = (size: number): { seed: number; size: number } => ({ seed, size: quick ? size / 5 : size });

type Case = [name: string, job: () => StructuredJob, measure?: keyof Score];

const PAPERS: Case[] = [
  ['Links, 80% within a class', () => linked({ ...sized(5000), same: 0.8 })],
  ['Random links', () => linked(sized(5000))],
  ['Chains that stay 90% of the time', () => chained(sized(20_000))],
  ['Exactly one of four', () => oneOfEach(sized(2000))],
  ['A share of 4% to 6%: the share', () => rare(sized(2000)), 'share'],
  ['Clips of five frames: F1', () => clips(sized(25_000)), 'f1'],
];
const OTHERS: Case[] = [
  ['A share of 4% to 6%: F1', () => rare(sized(2000)), 'f1'],
  ['Links, a tenth of the tasks voted', () => linked({ ...sized(5000), same: 0.8, voted: 0.1 })],
  ['Links, one vote a task', () => linked({ ...sized(5000), same: 0.8, votes: 1 })],
  ['Cliques of 20, 80% of one class', () => cliques(sized(3000))],
  [
    'The same, one vote a task, 92% right',
    () => cliques({ ...sized(3000), votes: 1, accuracy: [0.9, 0.95] }),
  ],
  ['Chains, a team for each frame', () => chained({ ...sized(5000), isMixed: true })],
  ['Chains with no memory', () => chained({ ...sized(5000), stay: 0.25 })],
];
const texts = quick ? 100 : 800;
const REAL: Case[] = [
  ['`features/music`, five nearest songs', songs],
  ['The same, one vote a task', () => thinned(songs(), 1)],
  ['Tokens of `spans/conll_ner`', () => tokens('spans/conll_ner', texts, 'test')],
  ['The same, two votes a task', () => thinned(tokens('spans/conll_ner', texts, 'test'), 2)],
  ['Tokens of `spans/pico`', () => tokens('spans/pico', texts / 10)],
  ['The same, two votes a task', () => thinned(tokens('spans/pico', texts / 10), 2)],
];

if (parts.has('accuracy')) {
  const hasData = existsSync(datasetPath('spans'));
  if (!hasData) progress('BILA_DATASETS is not set, so the real votes are left out');
  const cases = [...PAPERS, ...OTHERS, ...(hasData ? REAL : [])];
  const jobs = cases.map(([, make]) => make());
  const peers = await peerVerdicts(jobs.map(({ votes }) => ({ votes })));
  const rows = cases.map(([name, , measure = 'accuracy'], at) => {
    progress(name);
    const job = jobs[at];
    const peer = scoreOf(
      job,
      Array.from(peers[at], ([task, { label }]) => ({ task, label })),
    );
    const [plain, without, full] = [scoreOf(job, counted(job)), scored(bare(job)), scored(job)];
    const settled = ({ settled, settledRight }: Score): string =>
      settled > 0 ? `${share(settled, 2)}, ${share(settledRight)}` : '0';
    const compared = [plain, peer, without, full].map((score) => share(score[measure]));
    return [name, ...compared, share(full.unvoted), share(full.confidence), settled(without), settled(full)];
  });
  const head = [
    'job',
    'count',
    PEER_NAMES.defaults,
    'votes alone',
    'with structure',
    'tasks with no vote',
    'mean confidence',
  ];
  await report.table([...head, 'settled, right: votes alone', 'with structure'], rows);
}

if (parts.has('ways')) {
  const ways = Object.entries(WAYS).slice(1);
  const rows = PAPERS.map(([name, make, measure = 'accuracy']) => {
    progress(`${name}, in other ways`);
    const job = make();
    return [name, ...ways.map(([, way]) => share(scored(job, way)[measure]))];
  });
  await report.table(['job', ...ways.map(([name]) => name)], rows);
}

if (parts.has('cost')) {
  const hub = (size: number): StructuredJob => {
    const job = linked({ seed, size, same: 0.8 });
    for (const task of job.tasks) task.links!.push('t0');
    return job;
  };
  const jobs: [string, (size: number) => StructuredJob][] = [
    ['Links, and a hub that every task names', hub],
    ['One chain', (size) => chained({ seed, size, length: size, isMixed: true })],
    ['Exactly one of four', (size) => oneOfEach({ seed, size })],
    ['Exactly one of a single group', (size) => oneOfEach({ seed, size, members: size })],
  ];
  const sizes = quick ? [200, 2000] : [2000, 20_000];
  const costOf = (job: StructuredJob): number => {
    const start = cpuSeconds();
    run(job, { isShuffled: true, chunk: 100 });
    return (1e6 * (cpuSeconds() - start)) / job.votes.length;
  };
  const rows = jobs.map(([name, make]) => {
    progress(`${name}, its cost`);
    // So that the compiler's time is not counted.
    costOf(make(sizes[0]));
    const [small, large] = sizes.map((size) => costOf(make(size)));
    return [name, count(small), count(large), times(large / small), count(costOf(bare(make(sizes[1]))))];
  });
  const head = sizes.map((size) => `µs a vote, ${count(size)} tasks`);
  await report.table(['job, shuffled, in chunks of 100', ...head, 'ratio', 'votes alone, the larger'], rows);
}
await report.finish();
