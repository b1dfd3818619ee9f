// Crowds that permute classes, after Giancola, Paffenroth and Whitehill.
import { arrange, type ArrivalOrder } from '../../src/evaluation/order.js';
import { replay } from '../../src/evaluation/replay.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { ModelName } from '../../src/messages/model-names.js';
import { Random } from '../../src/model/random.js';

const PERMUTATIONS = ['012', '021', '102', '120', '201', '210'];

/**
 * The paper's rare class: 100 tasks with shares .5, .45 and .05, and 100 workers who give ten votes each, are right .75
 * to 1 of the time, and each name the classes in an order of their own. One pass is scored under its best renaming.
 */
export function rareClassAccuracy(model: ModelName, seed: number, order: ArrivalOrder): number {
  const random = new Random(seed);
  const truth = Array.from({ length: 100 }, () => random.next()).map(
    (u) => Number(u >= 0.5) + Number(u >= 0.95),
  );
  const votes: Vote[] = [];
  for (let worker = 0; worker < 100; worker++) {
    const names = PERMUTATIONS[random.below(PERMUTATIONS.length)];
    const accuracy = 0.75 + 0.25 * random.next();
    const tasks = [...truth.keys()];
    random.shuffle(tasks);
    for (const task of tasks.slice(0, 10)) {
      const slip = random.next() < accuracy ? 0 : 1 + random.below(2);
      votes.push({ task: String(task), worker: `w${worker}`, label: names[(truth[task] + slip) % 3] });
    }
  }
  const { engine } = replay(
    { declarations: {}, votes: arrange(votes, order, random) },
    { settings: { model } },
  );
  const labels = [...engine.labels()];
  const rightUnder = (names: string): number =>
    labels.filter(({ task, label }) => label === names[truth[Number(task)]]).length;
  return Math.max(...PERMUTATIONS.map(rightUnder)) / labels.length;
}
