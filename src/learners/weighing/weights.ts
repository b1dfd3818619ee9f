// Each learner earns its weight by predicting the votes of tasks that it has not seen. With scores s[j] from learner j,
//
//   z = b + sum over j of w[j] s[j],  w >= 0,  and the loss is -log P(votes | z).
//
// A lone vote by a worker whom no other voter has checked is held against z through that worker's own confusion matrix
// (as in "Disentangling Human Error from Ground Truth"): they know the class with chance a, and otherwise answer by habit. A penalty on the
// matrix's trace makes the workers as noisy as the votes allow, which is what tells their noise from the learners' doubt.
import { sigmoid, softmax } from '../../maths/chances.js';
import type { Work } from '../../messages/work.js';
import { ClippedRmsProp } from '../../model/gradient/clipped-rmsprop.js';
import { fusedLoss } from '../../model/gradient/fused.js';
import { Parameters } from '../../model/gradient/parameters.js';
import type { Form } from '../forms.js';
import { likelihoodOf, type LoneVote } from './lone-votes.js';

const RULE = { rate: 0, decay: 0.9, lower: 0, upper: 10, maxSteps: 1000 };
const RATE = 0.4;
/** The prior of the log odds of a: the crowd's mean and its deviation, and each worker's deviation from the crowd. */
const KNOWING = { mean: 0.5, deviation: 0.5, own: 1.2 };
/** Those of the priors on b, and on w times the size of its scores. */
const DEVIATION = { constant: 2, weight: 3 };
/** lambda. More of it would lower every worker's score. */
const TRACE = 0.01;

/** A task whose votes the learners are tried on. */
export interface Trial {
  likelihood: Float32Array;
  /** By learner, then by output. */
  scores: Float32Array;
  /** Whether it has gold or several votes. */
  isShared: boolean;
  /** For a lone vote: its worker's place among those who have any, its class, and the chance of that by their habit. */
  lone: { worker: number; answer: number; habit: number } | undefined;
}

export interface Trials {
  form: Form;
  trials: readonly Trial[];
  /** By learner: the size of its scores. */
  scales: Float64Array;
  /** Those who have lone votes, each with their record on gold. */
  workers: readonly Pick<LoneVote, 'goldVotes' | 'goldRight'>[];
}

export interface Weighing {
  /** By learner, and by output. */
  weights: Float64Array;
  constants: Float64Array;
  /** a: the crowd's, and by worker. */
  knowing: number;
  knowings: Float64Array;
  /** Of the votes alone, without priors and penalty. */
  loss: number;
  /** The same with every weight at 0, and all else as it is. */
  idleLoss: number;
}

/** Only the learners in `used` may earn anything. Workers are told apart only `withWorkers`. */
export function* weigh(
  all: Trials,
  used: readonly number[],
  steps: number,
  withWorkers = false,
): Work<Weighing> {
  const { form, scales, workers } = all;
  const [weights, constants, crowd, own] = [
    used.length,
    form.outputs,
    1,
    withWorkers ? workers.length : 0,
  ].map((width) => {
    const parameters = new Parameters(RATE);
    parameters.grow(1, width);
    return parameters;
  });
  weights.values.fill(0.5 / used.length);
  constants.values.set(form.start);
  crowd.values[0] = KNOWING.mean;
  const slices = [weights, constants, crowd, own].map((parameters) => ({ parameters, rows: [0] }));
  const optimizer = new ClippedRmsProp(RULE);
  const valuesOf = (): Float32Array[] => slices.map(({ parameters }) => parameters.gather([0]));
  for (let step = 0; step < steps; step++) {
    optimizer.step(slices, (tensors) =>
      fusedLoss(tensors, (inputs, gradients) => lossOf(all, used, inputs, gradients).loss),
    );
    for (let at = 0; at < used.length; at++) weights.values[at] = Math.max(0, weights.values[at]);
    yield;
  }
  return {
    weights: scales.map((scale, learner) =>
      used.includes(learner) ? weights.values[used.indexOf(learner)] / scale : 0,
    ),
    constants: Float64Array.from(constants.gather([0])),
    knowing: sigmoid(crowd.values[0]),
    knowings: Float64Array.from(workers, (_, at) =>
      sigmoid(crowd.values[0] + (withWorkers ? own.values[at] : 0)),
    ),
    loss: lossOf(all, used, valuesOf()).ofVotes,
    idleLoss: lossOf(all, [], valuesOf().with(0, new Float32Array(0))).ofVotes,
  };
}

function lossOf(
  { form, trials, scales, workers }: Trials,
  used: readonly number[],
  inputs: Float32Array[],
  gradients: Float32Array[] = inputs.map(({ length }) => new Float32Array(length)),
): { loss: number; ofVotes: number } {
  const [weights, constants, [crowd], own] = inputs;
  const [toWeights, toConstants, toCrowd, toOwn] = gradients;
  const { outputs } = form;
  const [z, slope, ofLone] = [
    new Float64Array(outputs),
    new Float64Array(outputs),
    new Float32Array(outputs),
  ];
  let [ofVotes, ofPriors] = [0, 0];
  for (const { likelihood, scores, lone } of trials) {
    for (let c = 0; c < outputs; c++) z[c] = constants[c];
    for (let at = 0; at < used.length; at++) {
      const weight = weights[at] / scales[used[at]];
      for (let c = 0, first = used[at] * outputs; c < outputs; c++) z[c] += weight * scores[first + c];
    }
    if (lone) {
      const a = sigmoid(crowd + (own[lone.worker] ?? 0));
      softmax(z, slope);
      const [ifKnown, ifGuessed] = [slope[lone.answer], lone.habit];
      // The trace, over the number of classes, is a but for a constant.
      const pull = a * (1 - a) * (TRACE - (ifKnown - ifGuessed) / (a * ifKnown + (1 - a) * ifGuessed));
      ofPriors += TRACE * a;
      toCrowd[0] += pull;
      if (own.length > 0) toOwn[lone.worker] += pull;
      likelihoodOf(lone.answer, a, lone.habit, ofLone);
    }
    ofVotes += form.lossOf(z, lone ? ofLone : likelihood, slope);
    for (let c = 0; c < outputs; c++) toConstants[c] += slope[c];
    for (let at = 0; at < used.length; at++) {
      let sum = 0;
      for (let c = 0, first = used[at] * outputs; c < outputs; c++) sum += slope[c] * scores[first + c];
      toWeights[at] += sum / scales[used[at]];
    }
  }
  workers.forEach(({ goldVotes, goldRight }, worker) => {
    if (goldVotes === 0) return;
    const a = sigmoid(crowd + (own[worker] ?? 0));
    const [right, wrong] = [a + (1 - a) / outputs, goldVotes - goldRight];
    const pull = a * wrong - (goldRight * a * (1 - a) * (1 - 1 / outputs)) / right;
    ofVotes -= goldRight * Math.log(right) + wrong * Math.log(1 - right + 1e-9);
    toCrowd[0] += pull;
    if (own.length > 0) toOwn[worker] += pull;
  });
  const addPrior = (value: number, deviation: number, to: Float32Array, at: number): void => {
    ofPriors += (value / deviation) ** 2 / 2;
    to[at] += value / deviation ** 2;
  };
  addPrior(crowd - KNOWING.mean, KNOWING.deviation, toCrowd, 0);
  own.forEach((value, at) => addPrior(value, KNOWING.own, toOwn, at));
  constants.forEach((value, c) => addPrior(value - form.start[c], DEVIATION.constant, toConstants, c));
  weights.forEach((value, at) => addPrior(value, DEVIATION.weight, toWeights, at));
  return { loss: ofVotes + ofPriors, ofVotes };
}
