import { standingVotes, type AnswerSet } from '../../dist/evaluation/answer-set.js';
import { measure } from '../../dist/evaluation/answer-scores.js';
import type { OtherAnswer } from '../../dist/evaluation/answers/trials.js';
import type { AnswerFields } from '../../dist/messages/answers.js';
import { python } from './python.js';

/** crowd-kit has nothing for numbers or boxes. */
const METHODS: Partial<Record<OtherAnswer, string[]>> = {
  ordinal: ['DawidSkene'],
  labels: ['BinaryRelevance', 'BinaryRelevance(DawidSkene)'],
  pair: ['BradleyTerry', 'NoisyBradleyTerry'],
  spans: ['DawidSkene'],
  text: ['ROVER'],
  mask: ['SegmentationMajorityVote', 'SegmentationEM', 'SegmentationRASA'],
};

export interface PeerResult {
  model: string;
  /** The CPU time of the fit alone. */
  seconds: number;
  measures: Record<string, number>;
}

interface Reply {
  method: string;
  seconds: number;
  answers: [task: string, answer: AnswerFields][];
}

/** Fits each of crowd-kit's methods for the set's kind, in a fresh process, and scores it. */
export async function tryPeer(set: AnswerSet): Promise<PeerResult[]> {
  const methods = METHODS[set.answer];
  if (!methods) return [];
  const request = { kind: set.answer, votes: standingVotes(set.ballots.votes), methods };
  return (await python<Reply[]>('answers.py', request)).map(({ method, seconds, answers }) => {
    const byTask = new Map(answers);
    return { model: method, seconds, measures: measure(set, (task) => byTask.get(task)) };
  });
}
