import { Batch } from '../../model/batch.js';
import type { Model, ModelState, Order } from '../../model/model.js';
import { createModel, isOutgrown, MOST_CLASSES } from '../../model/models.js';
import type { Schedule } from '../../model/schedule.js';
import type { Evidence } from '../evidence.js';
import type { Contest, Host, Learning, TrainingBatch } from '../kind.js';
import { addTask, weighExposure } from './prior.js';
import { ClassRules } from './rules.js';

/** A batch is cut where the numbers that its step would hold pass this. */
const MOST_CELLS = 2 ** 22;

/** The project's model, which its settings name. */
export class ClassLearning implements Learning {
  model: Model;
  readonly maxClasses: number;
  /** Only the default model has these. The others are to be as their papers have them. */
  readonly contest: Contest | undefined;
  readonly rules: ClassRules | undefined;
  readonly #host: Host;
  readonly #order: Order | undefined;
  /** Steps never overlap, so they share the room. */
  readonly #batch = new Batch();
  #classes: number;
  #workers = 0;

  constructor(host: Host, order?: Order) {
    this.#host = host;
    this.#order = order;
    this.#classes = host.classes.names.length;
    this.model = createModel(host.settings, this.#classes, order);
    this.maxClasses = MOST_CLASSES[host.settings.model];
    const isDefault = host.settings.model === 'bila';
    this.rules = isDefault ? new ClassRules(host, this) : undefined;
    this.contest = isDefault
      ? { restart: () => this.model.restart!(), lossOf: (evidence) => this.#lossOf(evidence) }
      : undefined;
  }

  get schedule(): Schedule {
    return this.model.schedule;
  }

  grow(workers: number = this.#workers): void {
    const classes = this.#host.classes.names.length;
    if (!this.#order && isOutgrown(this.#host.settings.model, this.#classes, classes)) {
      const outgrown = this.model;
      this.model = this.#newModel(this.#workers);
      this.model.loadShared(outgrown.saveShared());
      for (let worker = 0; worker < this.#workers; worker++)
        this.model.loadWorker(worker, outgrown.saveWorker(worker));
    }
    this.model.grow((this.#classes = classes), (this.#workers = workers));
  }

  newBatch(): TrainingBatch | undefined {
    const { model, rules } = this;
    const host = this.#host;
    const classes = host.classes.names.length;
    if (classes < 2) return undefined;
    const most = Math.ceil(MOST_CELLS / model.cellsPerVote);
    const batch = this.#batch;
    batch.clear(classes);
    return {
      votes: () => batch.votes,
      isFull: () => batch.votes >= most,
      add(evidence): void {
        addTask(batch, evidence, host, rules?.unseen);
        weighExposure(batch, evidence, host);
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
    this.model.loadShared(state.length > 0 ? state : this.#newModel(0).saveShared());
  }

  saveWorker(worker: number): ModelState {
    return this.model.saveWorker(worker);
  }

  loadWorker(worker: number, state: ModelState): void {
    this.model.loadWorker(worker, state);
  }

  #lossOf(evidence: Evidence): number {
    this.#batch.clear(this.#classes);
    addTask(this.#batch, evidence, this.#host, this.rules?.unseen);
    weighExposure(this.#batch, evidence, this.#host);
    return this.model.lossOf!(this.#batch);
  }

  #newModel(workers: number): Model {
    const { settings, classes } = this.#host;
    const model = createModel(settings, classes.names.length, this.#order);
    model.grow(classes.names.length, workers);
    return model;
  }
}
