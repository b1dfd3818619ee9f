// The expected -log p of one layer of a task, with q held constant, and its gradient.
import { exp, log } from '../../../maths/exp.js';
import { addTo, zeros } from '../../../maths/numbers.js';
import type { Chances } from './chain.js';
import type { Voter } from './input.js';
import { BEGIN, END, KEEP, MOVES, NEXT, OUT, STAY, type Path } from './lattice.js';
import type { Layer } from './layer.js';
import { CLASS, CROWD, HABITS, SLOTS, WORKER, type SpansModel } from './model.js';

/** Over a batch: the spans that were true, those invented, and by true class those that were misnamed. */
export interface Totals {
  spans: number;
  invented: number;
  misnamed: Map<number, number>;
}

export interface Observed {
  model: SpansModel;
  layer: Layer;
  q: Chances;
  /** The expected spans that nobody marked. */
  hidden: number;
  totals: Totals;
}

/** Of the true tags, without their words. A task that has none is inferred from these terms alone. */
export function truthLoss({ model, layer, q, hidden, totals }: Observed): number {
  const { size, first, classes } = layer.lattice;
  const [counts, logs, slopes] = [zeros(MOVES), zeros(MOVES), zeros(3)];
  let loss = 0;
  for (let stretch = 0; stretch < size; stretch++) {
    for (let move = 0; move < MOVES; move++) counts[move] += q.moves[MOVES * stretch + move];
    counts[STAY] += layer.rest[stretch] * q.states[first[stretch]];
    counts[KEEP] += layer.rest[stretch] * (1 - q.states[first[stretch]]);
    for (let state = first[stretch] + 1; state < first[stretch + 1]; state++) {
      model.classes.gradient[CLASS.width * classes[state] + CLASS.share] -= q.entries[state];
      totals.spans += q.entries[state];
      loss -= q.entries[state] * log(model.shares[classes[state]]);
    }
  }
  counts[BEGIN] += hidden;
  model.truthAt(undefined, logs, 0);
  loss += movesLoss(counts, logs, 0, slopes);
  slopes.forEach((slope, choice) => (model.crowd.gradient[CROWD.truth + choice] += slope));
  return loss;
}

export function voterLoss(observed: Observed, voter: Voter, path: Path): number {
  const { model, layer, q, hidden } = observed;
  const { size, first, classes } = layer.lattice;
  const { worker, weight } = voter;
  const [counts, slopes] = [zeros(MOVES * MOVES), zeros(3)];
  let loss = 0;
  for (let stretch = 0; stretch < size; stretch++) {
    const [mark, out] = [path.marks[stretch], q.states[first[stretch]]];
    for (let truth = 0; truth < MOVES; truth++)
      counts[MOVES * truth + path.moves[stretch]] += q.moves[MOVES * stretch + truth];
    counts[MOVES * STAY + (mark ? KEEP : STAY)] += layer.rest[stretch] * out;
    counts[MOVES * KEEP + (mark ? KEEP : STAY)] += layer.rest[stretch] * (1 - out);
    if (!mark || model.shares.length < 2) continue;
    for (let state = first[stretch]; state < first[stretch + 1]; state++)
      loss += nameLoss(
        observed,
        worker,
        classes[state],
        mark.c,
        weight * layer.shareOf(mark, stretch) * q.states[state],
      );
  }
  counts[MOVES * BEGIN + STAY] += hidden;
  for (let truth = 0; truth < MOVES; truth++) {
    loss += weight * movesLoss(counts, voter.moves, MOVES * truth, slopes);
    for (let choice = 0; choice < 3; choice++) {
      model.crowd.gradient[CROWD.choices + 3 * truth + choice] += weight * slopes[choice];
      model.workers.gradient[model.workers.width * worker + HABITS[3 * truth + choice]] +=
        weight * slopes[choice];
    }
  }
  return loss;
}

/** Adds the part of the gradient that comes from the sums over all classes, and empties the totals. */
export function addTotals(model: SpansModel, totals: Totals): void {
  const { gradient } = model.classes;
  const bySlot = zeros(SLOTS);
  for (const [truth, count] of totals.misnamed) {
    const part = count / model.temptations[truth];
    bySlot[truth % SLOTS] += part;
    gradient[CLASS.width * truth + CLASS.slots + (truth % SLOTS)] -= part * model.temptationOf(truth, truth);
  }
  model.shares.forEach((share, c) => {
    gradient[CLASS.width * c + CLASS.share] += totals.spans * share;
    gradient[CLASS.width * c + CLASS.invented] += totals.invented * model.invented[c];
    bySlot.forEach(
      (part, slot) => (gradient[CLASS.width * c + CLASS.slots + slot] += part * model.temptationOf(slot, c)),
    );
  });
  totals.spans = totals.invented = 0;
  totals.misnamed.clear();
}

function nameLoss(
  { model, totals }: Observed,
  worker: number,
  truth: number,
  given: number,
  count: number,
): number {
  const { crowd, classes, workers } = model;
  if (truth === OUT) {
    classes.gradient[CLASS.width * given + CLASS.invented] -= count;
    totals.invented += count;
  } else {
    const slope = count * (model.namingOf(worker, truth) - Number(given === truth));
    crowd.gradient[CROWD.naming] += slope;
    classes.gradient[CLASS.width * truth + CLASS.naming] += slope;
    workers.gradient[workers.width * worker + WORKER.naming] += slope;
    workers.gradient[workers.width * worker + WORKER.slots + (truth % SLOTS)] += slope;
    if (given !== truth) {
      classes.gradient[CLASS.width * given + CLASS.slots + (truth % SLOTS)] -= count;
      addTo(totals.misnamed, truth, count);
    }
  }
  return -count * model.nameOf(worker, truth, given);
}

/** Of so many of each of the five moves from `at` on. It writes the slopes of the logits of BEGIN, END and NEXT. */
export function movesLoss(counts: number[], logs: number[], at: number, slopes: number[]): number {
  const afterOut = counts[at + STAY] + counts[at + BEGIN];
  const afterSpan = counts[at + END] + counts[at + NEXT] + counts[at + KEEP];
  slopes[0] = afterOut * exp(logs[at + BEGIN]) - counts[at + BEGIN];
  slopes[1] = afterSpan * exp(logs[at + END]) - counts[at + END];
  slopes[2] = afterSpan * exp(logs[at + NEXT]) - counts[at + NEXT];
  let loss = 0;
  for (let move = at; move < at + MOVES; move++) loss -= counts[move] * logs[move];
  return loss;
}
