import { mean } from '../../dist/evaluation/scores.js';
import type { Verdict } from '../../dist/evaluation/scores.js';
import { python } from './python.js';

export const PEER_NAMES = {
  defaults: 'crowd-kit, defaults',
  fifty: 'crowd-kit, 50 iterations',
  plain: 'plain Dawid-Skene',
  majority: 'bare count',
};
export type Peer = keyof typeof PEER_NAMES;

export interface PeerFit {
  /** The CPU time of the fit alone. */
  seconds: number;
  verdicts: Map<string, Verdict>;
}

interface Reply {
  seconds: number;
  tasks: string[];
  classes: string[];
  probabilities: number[][];
}

/** Fits a peer to each CSV file of votes, in one fresh process. */
export async function fitPeer(files: string[], setting: Peer): Promise<PeerFit[]> {
  const replies = await python<Reply[]>('peer.py', { files, setting });
  return replies.map(({ seconds, tasks, classes, probabilities }) => {
    const verdictOf = (row: number[]): Verdict => {
      const confidence = Math.max(...row);
      const byClass = Object.fromEntries(classes.map((name, index) => [name, row[index]]));
      return { label: classes[row.indexOf(confidence)], confidence, probabilities: byClass };
    };
    return {
      seconds,
      verdicts: new Map(tasks.map((task, index) => [task, verdictOf(probabilities[index])])),
    };
  });
}

/** A tie scores the share of it that is right. */
export function peerAccuracy({ verdicts }: PeerFit, truth: Map<string, string>): number {
  const scores = Array.from(truth, ([task, label]) => {
    const verdict = verdicts.get(task);
    if (!verdict || verdict.probabilities[label] !== verdict.confidence) return 0;
    return 1 / Object.values(verdict.probabilities).filter((chance) => chance === verdict.confidence).length;
  });
  return mean(scores);
}
