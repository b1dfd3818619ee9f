// A worker whom no other voter has checked knows a task's class with chance a, and otherwise answers by their own habit.
// With that habit in the model, a feature that only tells who had the task predicts nothing more.
import { addTo } from '../../maths/numbers.js';

/** Imagined answers of each worker, in the crowd's shares. */
const IMAGINED = 20;

/** A task's only vote, with its worker's record on gold. */
export interface LoneVote {
  worker: number;
  answer: number;
  goldVotes: number;
  goldRight: number;
}

/** How often each class was given in lone votes: by all, and by each worker. It is plain data. */
export interface Habits {
  shares: Float64Array;
  workers: Map<number, { place: number; votes: number; answers: Map<number, number> }>;
}

export function habitsOf(votes: readonly LoneVote[], classes: number): Habits {
  const counts = new Float64Array(classes).fill(1);
  const workers: Habits['workers'] = new Map();
  for (const { worker, answer } of votes) {
    const own = workers.get(worker) ?? { place: workers.size, votes: 0, answers: new Map<number, number>() };
    workers.set(worker, own);
    own.votes += 1;
    addTo(own.answers, answer, 1);
    counts[answer] += 1;
  }
  return { shares: counts.map((count) => count / (votes.length + classes)), workers };
}

/** The chance of this answer when its worker does not know, by their other votes. */
export function habitIn({ shares, workers }: Habits, { worker, answer }: LoneVote): number {
  const own = workers.get(worker);
  const others = Math.max(0, (own?.answers.get(answer) ?? 0) - 1);
  return (others + IMAGINED * shares[answer]) / ((own?.votes ?? 1) - 1 + IMAGINED);
}

/** The chance of a lone vote under each class. */
export function likelihoodOf(
  answer: number,
  knowing: number,
  habit: number,
  out: Float32Array,
): Float32Array {
  out.fill((1 - knowing) * habit)[answer] += knowing;
  return out;
}
