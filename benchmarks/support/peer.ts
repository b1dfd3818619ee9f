import { majorityAccuracy } from '../../dist/evaluation/majority.js';
import { mean } from '../../dist/evaluation/scores.js';
import type { Verdict } from '../../dist/evaluation/scores.js';
import type { Answer, Vote } from '../../dist/messages/chunk.js';
import { python, REQUIREMENTS } from './python.js';
import { remembered } from './remembered.js';

export const PEER_NAMES = {
  defaults: 'crowd-kit, defaults',
  fifty: 'crowd-kit, 50 iterations',
  plain: 'plain Dawid-Skene',
  majority: 'bare count',
};
export type Peer = keyof typeof PEER_NAMES;

/** The columns that `baselinesOf` fills. */
export const BASELINES = [PEER_NAMES.majority, PEER_NAMES.defaults];

/** Only crowd-kit takes gold. */
export interface PeerJob {
  votes: readonly Vote[];
  gold?: Answer[];
}

/** By task. */
export type Verdicts = Map<string, Verdict>;
type Truth = ReadonlyMap<string, string>;

interface Reply {
  seconds: number;
  tasks: string[];
  classes: string[];
  probabilities: number[][];
}

/** Fits a peer to each job, in one fresh process. `seconds` is the CPU time of the fit alone. */
export async function timePeer(
  jobs: PeerJob[],
  setting: Peer,
): Promise<{ seconds: number; verdicts: Verdicts }[]> {
  return (await fit(jobs, setting)).map((reply) => ({ seconds: reply.seconds, verdicts: verdictsOf(reply) }));
}

export async function peerVerdicts(jobs: PeerJob[], setting: Peer = 'defaults'): Promise<Verdicts[]> {
  const replies = await remembered(jobs, {
    name: 'crowd-kit',
    sources: ['benchmarks/python/peer.py', 'benchmarks/python/plain.py', REQUIREMENTS],
    textsOf: (job) => [setting, JSON.stringify(tablesOf(job))],
    make: (due) => fit(due, setting),
  });
  return replies.map(verdictsOf);
}

/** As for the bare count, only tasks with a vote are scored, and a tie scores the share of it that is right. */
export function peerAccuracy(verdicts: Verdicts, truth: Truth): number {
  const scores = [...truth].flatMap(([task, label]) => {
    if (!verdicts.has(task)) return [];
    const { probabilities, confidence } = verdicts.get(task)!;
    if (probabilities[label] !== confidence) return 0;
    return 1 / Object.values(probabilities).filter((chance) => chance === confidence).length;
  });
  return mean(scores);
}

/** By worker, the mean chance that the peer gives their votes, which is the accuracy that its matrices imply. */
export function peerWorkers(votes: readonly Vote[], verdicts: Verdicts): Map<string, number> {
  const chances = new Map<string, number[]>();
  for (const { task, worker, label } of votes) {
    const chance = verdicts.get(task)!.probabilities[label!];
    if (!chances.get(worker)?.push(chance)) chances.set(worker, [chance]);
  }
  return new Map(Array.from(chances, ([worker, own]) => [worker, mean(own)]));
}

/** For each job, the accuracy of each of `BASELINES`. The peer is given only the votes. */
export async function baselinesOf(jobs: { votes: readonly Vote[]; truth: Truth }[]): Promise<number[][]> {
  const fits = await peerVerdicts(jobs.map(({ votes }) => ({ votes })));
  return jobs.map(({ votes, truth }, at) => [
    majorityAccuracy(votes, (task) => truth.get(task)),
    peerAccuracy(fits[at], truth),
  ]);
}

function fit(jobs: PeerJob[], setting: Peer): Promise<Reply[]> {
  return python('peer.py', { jobs: jobs.map(tablesOf), setting });
}

/** No peer takes an abstention. */
function tablesOf({ votes, gold = [] }: PeerJob): object {
  return {
    votes: votes.flatMap(({ task, worker, label }) => (label === undefined ? [] : [[task, worker, label]])),
    gold: gold.map(({ task, label }) => [task, label]),
  };
}

function verdictsOf({ tasks, classes, probabilities }: Reply): Verdicts {
  const verdictOf = (row: number[]): Verdict => {
    const confidence = Math.max(...row);
    const byClass = Object.fromEntries(classes.map((name, index) => [name, row[index]]));
    return { label: classes[row.indexOf(confidence)], confidence, probabilities: byClass };
  };
  return new Map(tasks.map((task, index) => [task, verdictOf(probabilities[index])]));
}
