import type { Vote } from '../messages/chunk.js';
import { mean } from './scores.js';

/**
 * The accuracy of a bare count of labels, over the tasks whose truth is known. A tie scores the share of it that
 * is right, so the figure owes nothing to a rule for ties. Each worker must vote at most once on a task.
 */
export function majorityAccuracy(
  votes: Iterable<Vote>,
  truthOf: (task: string) => string | undefined,
): number {
  const tallies = new Map<string, Map<string, number>>();
  for (const { task, label } of votes) {
    if (label === undefined) continue;
    const tally = tallies.get(task) ?? new Map<string, number>();
    tallies.set(task, tally.set(label, (tally.get(label) ?? 0) + 1));
  }
  const scores = [...tallies].flatMap(([task, tally]) => {
    const truth = truthOf(task);
    if (truth === undefined) return [];
    const most = Math.max(...tally.values());
    return tally.get(truth) === most ? 1 / [...tally.values()].filter((votes) => votes === most).length : 0;
  });
  return mean(scores);
}
