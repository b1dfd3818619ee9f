// CPU time and memory of the command and the library, beside release 0.1.0, crowd-kit and plain baselines.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readDataset } from '../dist/evaluation/dataset.js';
import type { DatasetFiles } from '../dist/evaluation/dataset.js';
import { mean } from '../dist/evaluation/scores.js';
import { root } from '../scripts/workspace.js';
import { scratchFolder } from '../test/support/processes.js';
import type { SavedSet } from './cases/speed.js';
import { aggregate, simulated, VOTES_PER_TASK } from './support/command.js';
import type { CrowdShape } from './support/command.js';
import { fresh } from './support/fresh.js';
import { idleLoad } from './support/idle.js';
import { inTurns } from './support/in-turns.js';
import { PEER_NAMES, peerAccuracy, timePeer } from './support/peer.js';
import type { Peer, PeerJob } from './support/peer.js';
import { quantile } from './support/quantile.js';
import {
  chosenParts,
  count,
  option,
  percent,
  progress,
  quick,
  Report,
  runsOr,
  share,
  times,
} from './support/report.js';
import { builtCommit, RELEASE } from './support/release.js';
import { suite } from './support/suites.js';
import { timeShares } from './support/time-shares.js';

const MILLION = quick ? 30_000 : 1_000_000;
const USUAL: CrowdShape = { votes: MILLION, workers: 500, classes: 4 };
const IDLE_SECONDS = quick ? 2 : 10;
const CHUNK_VOTES = 8192;
/** In chunks. The first few are left out, since they pay for compiling. The window is full from about the 92nd. */
const STRETCHES = quick ? { young: [2, 6], old: [10, 20] } : { young: [12, 72], old: [244, 488] };

/** The rows of `bila aggregate`, each with the runs of this build and of the release, which is slow on some. */
const FILES: Record<string, { shape: CrowdShape; runs: [number, number] }> = {
  ordered: { shape: USUAL, runs: [3, 3] },
  shuffled: { shape: { ...USUAL, order: 'shuffled' }, runs: [3, 3] },
  workers: { shape: { ...USUAL, workers: MILLION / 10 }, runs: [3, 1] },
  classes: { shape: { votes: MILLION / 10, workers: 1200, classes: 56 }, runs: [3, 1] },
  tiny: { shape: { votes: 50, workers: 8, classes: 3 }, runs: [15, 15] },
  memory: { shape: { ...USUAL, votes: 5 * MILLION }, runs: [1, 1] },
};
const PEER_RUNS: Record<Peer, number> = { defaults: 3, fifty: 1, plain: 1, majority: 1 };

const parts = chosenParts([...Object.keys(FILES), 'standard', 'million', 'steady', 'idle', 'profile']);
const against = option('against');
/** The other build. */
const old = against ?? RELEASE.version;
const standard = parts.has('standard') ? suite('standard') : [];
const report = new Report('speed');
const cases = fresh<typeof import('./cases/speed.js')>('cases/speed.ts');

const builds = async (): Promise<[name: string, dist: string][]> => [
  ['this build', join(root, 'dist')],
  [old, await builtCommit(against ?? RELEASE.commit)],
];
/** Three digits, since the plain baselines take milliseconds. */
const cpu = (seconds: number): string => `${seconds.toPrecision(3)} s`;

async function commands(): Promise<void> {
  const rows: string[][] = [];
  for (const [name, { shape, runs }] of Object.entries(FILES)) {
    if (!parts.has(name)) continue;
    const crowd = `${count(shape.votes)} votes, ${count(shape.workers)} workers, ${shape.classes} classes`;
    const title = shape.order ? `${crowd}, ${shape.order}` : crowd;
    progress(title);
    const files = await simulated(shape);
    const both = await inTurns(
      (await builds()).map(([, dist], at) => ({
        runs: runsOr(runs[at]),
        measure: () => aggregate(files, { dist }),
      })),
    );
    for (const { counted } of both) {
      if (counted !== shape.votes) throw new Error(`The labels of ${title} count ${count(counted)} votes.`);
    }
    const [ours, release] = both;
    rows.push([
      title,
      ...both.map(({ seconds }) => cpu(seconds)),
      times(release.seconds / ours.seconds),
      ...both.map(({ megabytes }) => `${count(megabytes)} MB`),
      ...both.map(({ accuracy }) => share(accuracy, 4)),
    ]);
  }
  if (rows.length === 0) return;
  await report.table(
    [
      '`bila aggregate` on',
      'CPU time',
      `in ${old}`,
      'as fast',
      'peak memory',
      `in ${old}`,
      'accuracy',
      `in ${old}`,
    ],
    rows,
  );
}

/** The library of both builds and every peer, on the same votes. Times are summed over the sets. */
async function libraries(title: string, sets: DatasetFiles[], peerRuns: Record<Peer, number>): Promise<void> {
  progress(title);
  const folder = scratchFolder();
  const paths = sets.map((_, at) => join(folder, `${at}.json`));
  const jobs: PeerJob[] = [];
  const truths: Map<string, string>[] = [];
  for (const [at, files] of sets.entries()) {
    const { ballots, truth } = await readDataset(files);
    writeFileSync(
      paths[at],
      JSON.stringify({ votes: [...ballots.votes], truth: [...truth] } satisfies SavedSet),
    );
    jobs.push({ votes: ballots.votes });
    truths.push(truth);
  }
  const fitted = async (peer: Peer): Promise<{ seconds: number; accuracy: number }> => {
    const fits = await timePeer(jobs, peer);
    return {
      seconds: fits.reduce((sum, fit) => sum + fit.seconds, 0),
      accuracy: mean(fits.map(({ verdicts }, at) => peerAccuracy(verdicts, truths[at]))),
    };
  };
  const contenders = [
    ...(await builds()).map(([name, dist]) => ({
      name: `the library, ${name}`,
      runs: runsOr(3),
      measure: () => cases.library(dist, paths),
    })),
    ...(Object.keys(PEER_NAMES) as Peer[]).map((peer) => ({
      name: PEER_NAMES[peer],
      runs: runsOr(peerRuns[peer]),
      measure: () => fitted(peer),
    })),
  ];
  const results = await inTurns(contenders);
  await report.table(
    [title, 'CPU time', "over this build's", 'accuracy'],
    results.map(({ seconds, accuracy }, at) => [
      contenders[at].name,
      cpu(seconds),
      `${(seconds / results[0].seconds).toPrecision(2)}×`,
      share(accuracy, 4),
    ]),
  );
}

async function steadyCost(): Promise<void> {
  progress('one long stream');
  const tasks = Math.ceil((STRETCHES.old[1] * CHUNK_VOTES) / VOTES_PER_TASK);
  const plan = { tasks, workers: USUAL.workers, classes: USUAL.classes, votesPerTask: VOTES_PER_TASK };
  const rows: string[][] = [];
  for (const [name, dist] of await builds()) {
    const costs = await cases.pushes(dist, plan, CHUNK_VOTES);
    for (const [age, [from, to]] of Object.entries(STRETCHES)) {
      const stretch = costs.slice(from, to);
      rows.push([
        name,
        `${age}: votes ${count(from * CHUNK_VOTES)} to ${count(to * CHUNK_VOTES)}`,
        ...[quantile(stretch, 0.5), mean(stretch), Math.max(...stretch)].map(
          (cost) => `${count(1000 * cost)} ms`,
        ),
      ]);
    }
  }
  await report.table(
    [`CPU time of a chunk of ${count(CHUNK_VOTES)} votes`, 'stretch', 'median', 'mean', 'worst'],
    rows,
  );
}

async function idleService(): Promise<void> {
  progress('an idle service');
  const load = await idleLoad(IDLE_SECONDS);
  await report.text(`An idle embedded service takes ${percent(load, 2)} of a core, over ${IDLE_SECONDS} s.`);
}

async function profile(): Promise<void> {
  progress('a profile');
  const files = await simulated(USUAL);
  const folder = dirname(files.votes);
  await aggregate(files, {
    nodeFlags: ['--cpu-prof', `--cpu-prof-dir=${folder}`, '--cpu-prof-name=profile.json'],
  });
  await report.table(
    [`\`bila aggregate\` on ${count(MILLION)} votes`, "share of its main thread's time"],
    [...timeShares(join(folder, 'profile.json'))].map(([part, value]) => [part, percent(value)]),
  );
}

await commands();
if (parts.has('standard')) await libraries(`the ${standard.length} standard sets`, standard, PEER_RUNS);
if (parts.has('million')) {
  await libraries(`${count(MILLION)} votes`, [await simulated(USUAL)], { ...PEER_RUNS, defaults: 1 });
}
if (parts.has('steady')) await steadyCost();
if (parts.has('idle')) await idleService();
if (parts.has('profile')) await profile();
await report.finish();
