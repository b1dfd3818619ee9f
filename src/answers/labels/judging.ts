// A vote's agreement is its expected F1 against the labels that the task has. An empty vote's is the chance of none.
import { grown } from '../../columns/columns.js';
import { sigmoid } from '../../maths/chances.js';
import { exp } from '../../maths/exp.js';
import { clamp } from '../../maths/numbers.js';
import type { Judging } from '../kind.js';
import { JUDGING_BY_MARKS, shareOfF1, tallyMarks, type MarkingSkill } from '../parts/marking.js';
import type { LabelsBelief } from './labels.js';
import type { LabelsLearning } from './learning.js';
import { gainOf, labelsIn, type Posterior } from './model.js';

export function labelsJudging(learning: LabelsLearning): Judging<LabelsBelief, MarkingSkill> {
  /** By place in the belief's list: the chance of each label by the other voters. */
  let others = new Float64Array(0);
  return {
    ...JUDGING_BY_MARKS,
    judge(evidence, belief, vote, worker, _, out, detail): void {
      const { rates } = learning;
      const { plain, tempting, share, usual } = rates;
      const { classes, logit, chance, length } = belief;
      const given = labelsIn(detail);
      const weight = vote < 0 || evidence.gold ? 0 : evidence.weight[vote];
      const notices = rates.noticesOf(worker);
      const invents = rates.inventsOf(worker);
      if (others.length < length) others = grown(others, length);
      for (let at = 0; at < length; at++)
        others[at] = logit[at] + weight * (notices * plain[classes[at]] - invents * tempting[classes[at]]);
      let right = 0;
      let guessed = given.length === 0 ? exp(usual.logNone) : 0;
      for (const c of given) {
        const at = belief.placeOf(c);
        guessed += shareOfF1(share[c], given.length, usual.labels);
        if (at < 0) continue;
        others[at] -= weight * gainOf(notices * plain[c], invents * tempting[c]);
        right += chance[at];
      }
      const unlisted = belief.unlisted * exp(weight * notices * rates.rare.plain);
      let there = belief.unlisted;
      let byOthers = unlisted;
      let variance = unlisted;
      for (let at = 0; at < length; at++) {
        const other = (others[at] = weight > 0 ? sigmoid(others[at]) : chance[at]);
        there += chance[at];
        byOthers += other;
        variance += other * (1 - other);
      }
      out.agreement = expectedF1(given, belief, others, byOthers, unlisted);
      out.lift = expectedF1(given, belief, chance, there, belief.unlisted) - out.agreement;
      out.chance = clamp(guessed, 0.01, 0.99);
      out.sureness = usual.variance > 0 ? clamp(1 - variance / usual.variance) : 0;
      tallyMarks(out, given.length, there, right);
    },
    figuresOf:
      ({ errors }) =>
      () => ({ own: errors }),
  };
}

/** `chances` are by place in `list`, and `there` is their sum with `unlisted`. */
function expectedF1(
  given: readonly number[],
  list: Posterior,
  chances: Float64Array,
  there: number,
  unlisted: number,
): number {
  if (given.length === 0) {
    let none = exp(-unlisted);
    for (let at = 0; at < list.length; at++) none *= 1 - chances[at];
    return none;
  }
  let f1 = 0;
  for (const c of given) {
    const at = list.placeOf(c);
    if (at >= 0) f1 += shareOfF1(chances[at], given.length, there);
  }
  return Math.min(1, f1);
}
