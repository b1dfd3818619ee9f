import { Batch } from '../../model/batch.js';
import type { Model, ModelState } from '../../model/model.js';
import { createModel } from '../../model/models.js';
import type { Schedule } from '../../model/schedule.js';
import type { Host, Learning, TrainingBatch } from '../kind.js';
import { addTask } from './prior.js';

/** A step holds a table for each voter. A batch is cut where its votes times the square of the classes pass this. */
const MOST_CELLS = 2 ** 22;

/** The project's model, which its settings name. */
export class ClassLearning implements Learning {
  model: Model;
  readonly #host: Host;
  /** Steps never overlap, so they share the room. */
  readonly #batch = new Batch();
  #workers = 0;

  constructor(host: Host) {
    this.#host = host;
    this.model = createModel(host.settings);
  }

  get schedule(): Schedule {
    return this.model.schedule;
  }

  grow(workers: number = this.#workers): void {
    this.model.grow(this.#host.classes.names.length, (this.#workers = workers));
  }

  newBatch(): TrainingBatch | undefined {
    const { model } = this;
    const host = this.#host;
    const classes = host.classes.names.length;
    if (classes < 2) return undefined;
    const most = Math.ceil(MOST_CELLS / classes ** 2);
    const batch = this.#batch;
    batch.clear(classes);
    return {
      votes: () => batch.votes,
      isFull: () => batch.votes >= most,
      add(evidence): void {
        addTask(batch, evidence, host);
        batch.trim(2 * most);
      },
      step(context): number {
        const loss = model.learn(batch, context);
        batch.clear(classes);
        return loss;
      },
    };
  }

  saveShared(): ModelState {
    return this.model.saveShared();
  }

  loadShared(state: ModelState): void {
    this.model.loadShared(state.length > 0 ? state : this.#untrained());
  }

  saveWorker(worker: number): ModelState {
    return this.model.saveWorker(worker);
  }

  loadWorker(worker: number, state: ModelState): void {
    this.model.loadWorker(worker, state);
  }

  #untrained(): ModelState {
    const model = createModel(this.#host.settings);
    model.grow(this.#host.classes.names.length, 0);
    return model.saveShared();
  }
}
