import type { Batch, Voters } from '../batch.js';
import type { Slice } from '../gradient/clipped-rmsprop.js';
import { Parameters } from '../gradient/parameters.js';
import { Random } from '../random.js';
import type { Tensor2D } from '../tf.js';
import { denseOfTanh, embed } from './layers.js';

const FIRST = 64;
const SECOND = 32;
/** mu of Algorithm 1, for q. */
const RATE = 0.01;
/** Small enough that dozens of agreeing votes leave the first layer unsaturated, so that each can still count. */
const ANSWER_DEVIATION = 0.03;

/**
 * q of the published models: a network with tanh layers of 64 and 32 units (section 5.1.3). Its input is one-hot
 * over (worker, answer). A worker's first-layer weights are offsets from weights that all workers share, so a
 * newcomer adds one row and is understood at once. Untrained, the network is close to majority vote.
 */
export class Network {
  /** For each worker: answers x 64. */
  readonly workers = new Parameters(RATE);
  /** answers x 64. */
  readonly #answers = new Parameters(RATE);
  readonly #firstBias = new Parameters(RATE);
  /** 32 x 64. */
  readonly #hidden = new Parameters(RATE);
  readonly #secondBias = new Parameters(RATE);
  /** classes x 32. */
  readonly #output = new Parameters(RATE);
  readonly #outputBias = new Parameters(RATE);
  /** `#hidden` before training. A new class starts from these, and so starts alike whenever it comes. */
  readonly #firstHidden = new Float32Array(SECOND * FIRST);
  readonly #seed: number;
  #classes = 0;

  constructor(seed: number) {
    this.#seed = seed;
    this.#firstBias.grow(1, FIRST);
    this.#hidden.grow(SECOND, FIRST);
    this.#secondBias.grow(1, SECOND);
    randomise(this.#firstHidden, Random.at(seed, -1), FIRST ** -0.5);
    this.#hidden.values.set(this.#firstHidden);
  }

  grow(classes: number, workers: number): void {
    this.workers.grow(workers, classes * FIRST);
    this.#answers.grow(classes, FIRST);
    this.#output.grow(classes, SECOND);
    this.#outputBias.grow(1, classes);
    for (; this.#classes < classes; this.#classes++) {
      const c = this.#classes;
      const answer = this.#answers.values.subarray(c * FIRST, (c + 1) * FIRST);
      randomise(answer, Random.at(this.#seed, -2 - c), ANSWER_DEVIATION);
      this.#output.values.set(this.#detectorOf(answer), c * SECOND);
    }
  }

  /** The slices whose tensors `logits` takes, in its order. */
  slices(voters: Voters): Slice[] {
    return [{ parameters: this.workers, rows: voters.workers }, ...this.#shared()];
  }

  /** h of Algorithm 1, line 18: tasks x classes. */
  logits(tensors: Tensor2D[], batch: Batch, voters: Voters): Tensor2D {
    const [workers, answers, firstBias, hidden, secondBias, output, outputBias] = tensors;
    const first = embed(workers, answers, firstBias, batch, voters);
    return denseOfTanh(denseOfTanh(first, hidden, secondBias), output, outputBias);
  }

  save(): Float32Array[] {
    return this.#sharedRows().map(([parameters, row]) => parameters.save(row, true));
  }

  load(state: ArrayLike<number>[]): void {
    this.#sharedRows().forEach(([parameters, row], i) => parameters.load(row, state[i]));
  }

  /** The output weights with which one vote adds about 1 to its own class's logit, since tanh is linear near 0. */
  #detectorOf(answer: Float32Array): Float64Array {
    const echo = new Float64Array(SECOND);
    this.#firstHidden.forEach((weight, i) => (echo[Math.floor(i / FIRST)] += weight * answer[i % FIRST]));
    const square = Math.hypot(...echo) ** 2;
    return echo.map((value) => value / square);
  }

  #shared(): Slice[] {
    const all = (parameters: Parameters, length: number): Slice => ({
      parameters,
      rows: Array.from({ length }, (_, row) => row),
    });
    return [
      all(this.#answers, this.#classes),
      all(this.#firstBias, 1),
      all(this.#hidden, SECOND),
      all(this.#secondBias, 1),
      all(this.#output, this.#classes),
      all(this.#outputBias, 1),
    ];
  }

  #sharedRows(): [Parameters, number][] {
    return this.#shared().flatMap(({ parameters, rows }) =>
      rows.map((row): [Parameters, number] => [parameters, row]),
    );
  }
}

function randomise(values: Float32Array, random: Random, deviation: number): void {
  for (let i = 0; i < values.length; i++) values[i] = deviation * random.normal();
}
