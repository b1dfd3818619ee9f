import type { Form } from './forms.js';
import type { Learner, Query, Scorer } from './learner.js';
import { gaussianClasses } from './methods/gaussian-classes.js';
import { kernel } from './methods/kernel.js';
import { naiveBayes } from './methods/naive-bayes.js';
import { neighbours } from './methods/neighbours.js';
import { regression } from './methods/regression.js';

/** Stored state names them by their places, so a new one goes last. */
export const LEARNERS: readonly Learner[] = [regression, naiveBayes, gaussianClasses, neighbours, kernel];

/** By user's model: its probability for each class, if it has said anything of the task. */
export type Predicted = readonly (ArrayLike<number> | undefined)[];

/** No model's word rules a class out. */
const LEAST_PREDICTED = 0.002;

/** The fitted learners, and after them the users' models. */
export class Panel {
  readonly size: number;
  readonly #scorers: (Scorer | undefined)[];
  readonly #form: Form;
  readonly #room: Float64Array;

  constructor(learners: readonly unknown[], models: number, form: Form) {
    this.size = learners.length + models;
    this.#scorers = learners.map((fitted, at) => (fitted ? LEARNERS[at].scorerOf(fitted) : undefined));
    this.#form = form;
    this.#room = new Float64Array(form.outputs);
  }

  /** By learner, then by output. One that has nothing to go on has NaN. */
  scoresOf(query: Query | undefined, predicted: Predicted): Float32Array {
    const room = this.#room;
    const scores = new Float32Array(this.size * room.length).fill(NaN);
    const keep = (learner: number): void => {
      const offset = this.#form.offsetOf?.(room) ?? 0;
      for (let c = 0; c < room.length; c++) scores[learner * room.length + c] = room[c] - offset;
    };
    this.#scorers.forEach((score, learner) => {
      if (!score || !query) return;
      score(query, room);
      keep(learner);
    });
    predicted.forEach((chances, model) => {
      if (!chances) return;
      for (let c = 0; c < room.length; c++) room[c] = Math.log(chances[c] + LEAST_PREDICTED);
      keep(this.#scorers.length + model);
    });
    return scores;
  }
}
