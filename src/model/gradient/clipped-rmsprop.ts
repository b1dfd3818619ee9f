import { exp } from '../../maths/exp.js';
import {
  tf,
  valuesOf,
  type NamedTensorMap,
  type Scalar,
  type Tensor,
  type Tensor2D,
  type Variable,
} from '../tf.js';
import { Parameters } from './parameters.js';

export interface Rule {
  /** mu, for variables that are not rows of `Parameters`. */
  rate: number;
  /** gamma. */
  decay: number;
  /** eta_l and eta_u. The paper's Theorem 1 allows constant bounds. */
  lower: number;
  upper: number;
  /** t stops here. Otherwise a long stream freezes, and a worker who changes is never relearnt. */
  maxSteps: number;
}

/** Some rows of a table of parameters. */
export interface Slice {
  parameters: Parameters;
  rows: readonly number[];
}

/**
 * The optimizer of BiLA (Hong et al., 2021, Algorithm 1, lines 22-27), with a step count for each row, so that a
 * worker who joins late takes the same large first steps as the first worker did.
 */
export class ClippedRmsProp extends tf.Optimizer {
  static readonly className = 'ClippedRmsProp';
  readonly #rule: Rule;
  /** By variable name: the rows that the variable stands for. */
  readonly #slices = new Map<string, Slice>();

  constructor(rule: Rule) {
    super();
    this.#rule = rule;
  }

  /** One step on some rows. `loss` gets one tensor for each slice. Returns the loss before the step. */
  step(slices: Slice[], loss: (tensors: Tensor2D[]) => Scalar): number {
    const variables = tf.tidy(() => slices.map((slice) => tf.variable(tensorOf(slice))));
    variables.forEach((variable, i) => this.#slices.set(variable.name, slices[i]));
    try {
      return tf.tidy(() => valuesOf(this.minimize(() => loss(variables), true, variables)!)[0]);
    } finally {
      for (const variable of variables) {
        this.#slices.delete(variable.name);
        variable.dispose();
      }
    }
  }

  override applyGradients(gradients: NamedTensorMap | { name: string; tensor: Tensor }[]): void {
    const named = Array.isArray(gradients)
      ? gradients
      : Object.entries(gradients).map(([name, tensor]) => ({ name, tensor }));
    for (const { name, tensor } of named) {
      if (!tensor) continue;
      const variable = tf.engine().registeredVariables[name];
      const slice = this.#slices.get(name) ?? this.#adopt(variable);
      const values = valuesOf(variable).slice();
      this.move(slice, valuesOf(tensor), values);
      const moved = tf.tensor(values, variable.shape);
      variable.assign(moved);
      moved.dispose();
    }
    this.incrementIterations();
  }

  /** Lines 23-27 as one loop: as tensor ops they cost more than the loss does. Moves `values` and the slice. */
  move({ parameters, rows }: Slice, gradient: Float32Array, values: Float32Array): void {
    const { decay, lower, upper, maxSteps } = this.#rule;
    const { width, meanSquares, steps } = parameters;
    const logDecay = Math.log(decay);
    for (let i = 0; i < rows.length; i++) {
      const t = (steps[rows[i]] = Math.min(steps[rows[i]] + 1, maxSteps)); // line 27
      const rate = parameters.rate * Math.sqrt(1 - exp(t * logDecay)); // line 24
      const slowing = 1 / Math.sqrt(t);
      for (let at = i * width, home = rows[i] * width; at < (i + 1) * width; at++, home++) {
        const g = gradient[at];
        const v = (meanSquares[home] = decay * meanSquares[home] + (1 - decay) * g * g); // line 23
        const clipped = Math.min(Math.max(rate / Math.sqrt(v), lower), upper); // line 25
        parameters.values[home] = values[at] -= clipped * slowing * g; // line 26
      }
    }
  }

  override getConfig(): Record<string, number> {
    return { ...this.#rule };
  }

  /** An ordinary variable is one row. */
  #adopt(variable: Variable): Slice {
    const slice = { parameters: new Parameters(this.#rule.rate), rows: [0] };
    slice.parameters.grow(1, variable.size);
    this.#slices.set(variable.name, slice);
    return slice;
  }
}

function tensorOf({ parameters, rows }: Slice): Tensor2D {
  return tf.tensor2d(parameters.gather(rows), [rows.length, parameters.width]);
}
