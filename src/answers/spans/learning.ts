import { sigmoid } from '../../maths/chances.js';
import { log } from '../../maths/exp.js';
import type { ModelState } from '../../model/model.js';
import type { Classes } from '../classes.js';
import type { Evidence } from '../evidence.js';
import { TermLearning } from '../parts/term-learning.js';
import { noneIn } from './model/chain.js';
import { addTotals, truthLoss, voterLoss, type Totals } from './model/gradient.js';
import { inputOf, openingOf } from './model/input.js';
import { Layer, overlookedBy } from './model/layer.js';
import { CROWD, SpansModel } from './model/model.js';
import { wordsLoss } from './model/word-gradient.js';

export class SpansLearning extends TermLearning {
  readonly #model: SpansModel;
  readonly #names: readonly string[];
  readonly #totals: Totals = { spans: 0, invented: 0, misnamed: new Map() };
  #refreshed = -1;
  #hasNewWords = false;

  constructor({ names }: Classes) {
    const model = new SpansModel();
    super({ workers: model.workers, shared: [model.crowd, model.classes], sparse: model.words });
    this.#model = model;
    this.#names = names;
  }

  get model(): SpansModel {
    if (this.#refreshed !== this.version || this.#model.shares.length !== this.#names.length) {
      this.#model.refresh(this.#names.length);
      this.#refreshed = this.version;
    }
    return this.#model;
  }

  override grow(workers: number = this.#model.workers.rows): void {
    super.grow(workers);
    this.#model.classes.grow(this.#names.length);
  }

  observe(evidence: Evidence): number {
    const { model } = this;
    const input = openingOf(inputOf(evidence, model));
    const overlooked = overlookedBy(input);
    let [loss, none] = [0, 1];
    for (const layer of Layer.allOf(input, model)) {
      const hidden = layer.unmarked * overlooked * Math.exp(model.crowdTerm(CROWD.truth));
      const observed = { model, layer, q: layer.chances(), hidden, totals: this.#totals };
      loss += truthLoss(observed);
      input.voters.forEach((voter, at) => (loss += voterLoss(observed, voter, layer.lattice.paths[at])));
      if (layer.words) loss += wordsLoss(observed, layer.words);
      none *= Math.exp(-hidden) * noneIn(layer.lattice, observed.q);
    }
    const empty = sigmoid(model.crowdTerm(CROWD.empty));
    model.crowd.gradient[CROWD.empty] += empty - none;
    return loss - none * log(empty) - (1 - none) * log(1 - empty);
  }

  finishBatch(): number {
    addTotals(this.model, this.#totals);
    if (this.#model.words.shares.size > 0) this.#hasNewWords = true;
    return 0;
  }

  saveLarge(): ModelState | undefined {
    if (!this.#hasNewWords) return undefined;
    this.#hasNewWords = false;
    return [this.#model.words.save()];
  }

  loadLarge([words]: ModelState): void {
    this.#model.words.load(words);
  }

  override loadShared(state: ModelState): void {
    super.loadShared(state);
    if (state.length > 0 || !this.#model.knowsWords) return;
    this.#model.words.load();
    this.#hasNewWords = true;
  }
}
