// The learners at their earned weights, for one task after another.
import { greatest } from '../maths/numbers.js';
import { rounded } from '../maths/rounding.js';
import type { SimilarTask } from '../messages/project-view.js';
import { dot, Encoder, type Reading } from './encoding/encoder.js';
import type { Fitted } from './fit.js';
import { formOf, type Form } from './forms.js';
import { headOf, type Learner, type Query } from './learner.js';
import { doubterOf, kernel, type Kernel } from './methods/kernel.js';
import { finderOf, neighbours, type Neighbours } from './methods/neighbours.js';
import { LEARNERS, Panel, type Predicted } from './panel.js';
import { habitIn, likelihoodOf, type LoneVote } from './weighing/lone-votes.js';

const SIMILAR = 5;

export class Ensemble {
  readonly fitted: Fitted;
  readonly form: Form;
  readonly #encoder: Encoder;
  readonly #panel: Panel;
  #doubter: ReturnType<typeof doubterOf> | undefined = undefined;
  #finder: ReturnType<typeof finderOf> | undefined = undefined;

  constructor(fitted: Fitted) {
    const { learners, weights, models } = fitted;
    this.fitted = fitted;
    this.form = formOf(fitted.shape);
    this.#encoder = new Encoder(fitted.encoding);
    this.#panel = new Panel(
      learners.map((learner, at) => (weights[at] > 0 ? learner : null)),
      models.length,
      this.form,
    );
  }

  /** z, as the form has it. None if nothing that has earned a weight can score the task. */
  scoresOf(task: string, reading: Reading | undefined, predicted: Predicted): Float64Array | undefined {
    const { weights, constants, centres } = this.fitted;
    const scores = this.#panel.scoresOf(reading && this.#queryOf(task, reading), predicted);
    const z = constants.slice();
    let isScored = false;
    weights.forEach((weight, learner) => {
      const first = learner * z.length;
      if (weight === 0 || Number.isNaN(scores[first])) return;
      isScored = true;
      for (let c = 0; c < z.length; c++) z[c] += weight * (scores[first + c] - centres[first + c]);
    });
    return isScored ? z : undefined;
  }

  /** The chance of a lone vote under each class, by what the learners have shown of its worker. */
  likelihoodOf(vote: LoneVote): Float32Array {
    const { habits, knowing, knowings } = this.fitted.lone;
    const own = habits.workers.get(vote.worker);
    const out = new Float32Array(habits.shares.length);
    return likelihoodOf(vote.answer, own ? knowings[own.place] : knowing, habitIn(habits, vote), out);
  }

  doubtOf(reading: Reading): number | undefined {
    const fitted = this.#fittedOf<Kernel>(kernel);
    return fitted && (this.#doubter ??= doubterOf(fitted))(this.#encoder.pointOf(reading));
  }

  similarTo(task: string, reading: Reading, classes: readonly string[]): SimilarTask[] {
    const fitted = this.#fittedOf<Neighbours>(neighbours);
    if (!fitted) return [];
    const query = this.#queryOf(task, reading);
    const { point } = query;
    return (this.#finder ??= finderOf(fitted))(query)
      .slice(0, SIMILAR)
      .map(({ at }) => {
        const other = fitted.points[at];
        const cosine = dot(point, other) / Math.sqrt(dot(point, point) * dot(other, other));
        return {
          task: fitted.tasks[at],
          label: classes[greatest(fitted.targets[at])],
          similarity: Math.min(1, rounded(cosine || 0)),
        };
      });
  }

  #queryOf(task: string, reading: Reading): Query {
    return { task, head: headOf(reading, this.fitted.seed), point: this.#encoder.pointOf(reading) };
  }

  #fittedOf<T>(learner: Learner<T>): T | undefined {
    return (this.fitted.learners[LEARNERS.indexOf(learner)] ?? undefined) as T | undefined;
  }
}
