import { normalise } from '../../maths/chances.js';
import type { Batch } from '../batch.js';
import type { Model, ModelState } from '../model.js';
import { STREAMING } from '../schedule.js';

/** Keeps every class possible, and gives a task with no votes even odds. */
const SMOOTHING = 1e-9;

/** Majority vote: a class's probability is its share of the votes. It learns nothing. */
export class Majority implements Model {
  readonly schedule = { ...STREAMING, round: () => ({ batches: 0, replayVotes: 0 }) };
  readonly cellsPerVote = 1;
  /** The count of each class. */
  cells = 0;

  grow(classes: number): void {
    this.cells = classes;
  }

  infer(batch: Batch, counts: Float64Array): void {
    counts.fill(0);
    for (let vote = 0; vote < batch.start[1]; vote++) counts[batch.given[vote]] += batch.weight[vote];
  }

  marginal(batch: Batch, counts: Float64Array, without: number, out: Float64Array): void {
    const { given, weight, known, classes } = batch;
    for (let c = 0; c < classes; c++) {
      const own = without >= 0 && given[without] === c ? weight[without] : 0;
      out[c] = (counts[c] - own + SMOOTHING) * known[c];
    }
    normalise(out, classes);
  }

  learn(): number {
    return 0;
  }

  saveShared(): ModelState {
    return [];
  }

  loadShared(): void {}

  saveWorker(): ModelState {
    return [];
  }

  loadWorker(): void {}
}
