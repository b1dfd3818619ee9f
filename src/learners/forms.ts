// How likely a task's votes are, given scores z for it. The regression and the weights are both fitted by this.
import { logit, normalise, sigmoid, softmax } from '../maths/chances.js';
import { log } from '../maths/exp.js';
import { clamp, greatest, sumOf } from '../maths/numbers.js';
import type { OutcomeForm } from './outcome.js';

/** No crowd rules anything out by more than this. */
const LEAST_CHANCE = 1e-4;
/** For numbers, in deviations of all labels: the furthest that one counts, and the variance that features leave. */
const NUMBER = { furthest: 4, left: 0.5 };

/** Scores contradict a belief when they give these odds against it, or lie this many deviations from it. */
const CONTRARY = { odds: 5, deviations: 3 };

/** What fixes a form: the belief in a task of which nothing is known. For a number, that is all labels' mean and variance. */
export interface Shape {
  name: OutcomeForm;
  blank: Float64Array;
}

export function formOf({ name, blank }: Shape): Form {
  return { categorical, bernoulli, gaussian }[name](blank);
}

/** What the crowd believes of a task, and what its votes say if the prior is left out. */
export interface Taught {
  target: Float32Array;
  likelihood: Float32Array;
}

export interface Form {
  /** Whether a lone vote can be held against z through its worker's habit, as weighing/lone-votes.ts has it. */
  readonly checksLoneVotes: boolean;
  readonly outputs: number;
  /** The z of one who knows nothing of the task. */
  readonly start: Float64Array;
  exampleOf(outcome: Float64Array): Taught;
  /** The part that all of a learner's scores share, if only their differences mean anything. */
  offsetOf?(scores: Float64Array): number;
  /** The variance of z, by how far it lay from the votes of some tasks. Odds state their own doubt, and have none. */
  varianceOf?(tried: readonly { z: Float64Array; likelihood: Float32Array }[]): number;
  /** -log P(votes | z), but for a constant. Writes its gradient. */
  lossOf(z: Float64Array, likelihood: Float32Array, gradient: Float64Array): number;
  /** The term of evidence that z is. `variance` is that of a number's z, and `outcome` what the votes say, if anything. */
  termOf(z: Float64Array, variance: number, outcome?: Float64Array): Float64Array;
  contradicts(z: Float64Array, outcome: Float64Array, variance: number): boolean;
  /** The outputs to which z gives the odds that could contradict. */
  sureOf(z: Float64Array): number[];
}

/** z holds log chances, but for a constant. The likelihood is that of the votes under each class. */
function categorical(blank: Float64Array): Form {
  const outputs = blank.length;
  const start = blank.map((chance) => Math.log(Math.max(chance, LEAST_CHANCE)));
  return {
    checksLoneVotes: true,
    outputs,
    start,
    offsetOf: (scores) => sumOf(scores) / outputs,
    exampleOf(outcome) {
      const likelihood = outcome.map((chance, c) => chance / Math.max(blank[c], LEAST_CHANCE));
      normalise(likelihood, outputs);
      return {
        target: Float32Array.from(outcome),
        likelihood: Float32Array.from(likelihood, (share) => share + LEAST_CHANCE),
      };
    },
    lossOf(z, likelihood, gradient) {
      softmax(z, gradient);
      let chance = 0;
      for (let c = 0; c < outputs; c++) chance += gradient[c] * likelihood[c];
      for (let c = 0; c < outputs; c++) gradient[c] *= 1 - likelihood[c] / chance;
      return -log(chance);
    },
    termOf: (z) => z.map((score, c) => score - start[c]),
    sureOf(z) {
      const chances = softmax(z.slice());
      return [...chances.keys()].filter((c) => chances[c] > CONTRARY.odds * (1 - chances[c]));
    },
    contradicts(z, outcome) {
      const chances = softmax(z.slice());
      const most = chances[greatest(chances)];
      return most > 0.5 && most > CONTRARY.odds * chances[greatest(outcome)];
    },
  };
}

/** z holds each label's log odds. The likelihood is its chance by the votes, if it had begun at even odds. */
function bernoulli(blank: Float64Array): Form {
  const outputs = blank.length;
  const start = blank.map((chance) => logit(chance, LEAST_CHANCE));
  return {
    checksLoneVotes: false,
    outputs,
    start,
    exampleOf: (outcome) => ({
      target: Float32Array.from(outcome),
      likelihood: Float32Array.from(outcome, (chance, c) => sigmoid(logit(chance, LEAST_CHANCE) - start[c])),
    }),
    lossOf(z, likelihood, gradient) {
      let loss = 0;
      for (let c = 0; c < outputs; c++) {
        const there = sigmoid(z[c]);
        const chance = there * likelihood[c] + (1 - there) * (1 - likelihood[c]);
        gradient[c] = there - (there * likelihood[c]) / chance;
        loss -= log(chance);
      }
      return loss;
    },
    termOf: (z) => z.map((score, c) => score - start[c]),
    sureOf: (z) => [...z.keys()].filter((c) => z[c] > Math.log(CONTRARY.odds)),
    contradicts: (z, outcome) =>
      z.some((odds, c) => (outcome[c] > 0.5 ? -odds : odds) > 2 * Math.log(CONTRARY.odds)),
  };
}

/** z is the value, in deviations from the centre. The likelihood is the votes' mean and its variance, likewise. */
function gaussian([centre, spread]: Float64Array): Form {
  const deviation = Math.sqrt(spread);
  return {
    checksLoneVotes: false,
    outputs: 1,
    start: new Float64Array(1),
    exampleOf([mean, variance]) {
      const value = clamp((mean - centre) / deviation, -NUMBER.furthest, NUMBER.furthest);
      const target = Float32Array.of(value, Math.min(variance / deviation ** 2, NUMBER.furthest ** 2));
      return { target, likelihood: target };
    },
    lossOf(z, likelihood, gradient) {
      gradient[0] = (z[0] - likelihood[0]) / (NUMBER.left + likelihood[1]);
      return (gradient[0] * (z[0] - likelihood[0])) / 2;
    },
    // The votes' own variance is part of what the learners seem to miss. It may explain no more than half of that.
    varianceOf(tried) {
      const missed = sumOf(tried.map(({ z, likelihood }) => (z[0] - likelihood[0]) ** 2));
      const ofVotes = sumOf(tried.map(({ likelihood }) => likelihood[1]));
      return Math.max(missed - ofVotes, missed / 2, 1e-6) / tried.length;
    },
    // Of a value far beyond all that were learnt from, the learners know nothing.
    termOf: ([z], variance, outcome) =>
      outcome && Math.abs(outcome[0] - centre) > NUMBER.furthest * deviation
        ? new Float64Array(2)
        : Float64Array.of(centre + deviation * z, 1).map((part) => part / (variance * spread)),
    sureOf: () => [],
    contradicts: ([z], [mean, own], variance) =>
      (centre + deviation * z - mean) ** 2 > CONTRARY.deviations ** 2 * (variance * spread + own),
  };
}
