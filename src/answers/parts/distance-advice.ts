import { addTo, clamp } from '../../maths/numbers.js';
import type { Skill } from '../../quality/workers/skill.js';
import { UNIT, type Advice, type Belief } from '../kind.js';

/** The keys of the sums of agreement: votes that were compared, and their mean distances from the others. */
const [VOTES, WITHIN] = [0, 1];
/** Each vote is held against this many of its task's others. */
const NEIGHBOURS = 2;

/**
 * The advice of a kind whose answers have a distance from 0 to 1, and seldom agree by chance. Krippendorff's alpha is
 * then 1 less the mean distance within tasks. `D` is an answer's detail.
 */
export function adviceByDistance<D>(
  name: string,
  distance: (one: D, other: D) => number,
): Advice<Belief, Skill> {
  return {
    mostCompared: 500,
    addAgreement(sums, { length }, weight, details = []): void {
      if (length < 2) return;
      const neighbours = Math.min(NEIGHBOURS, length - 1);
      let within = 0;
      for (let vote = 0; vote < length; vote++) {
        for (let step = 1; step <= neighbours; step++)
          within += distance(details[vote] as D, details[(vote + step) % length] as D) / neighbours;
      }
      addTo(sums, VOTES, weight * length);
      addTo(sums, WITHIN, weight * within);
    },
    agreementOf(sums) {
      const [votes, within] = [VOTES, WITHIN].map((key) => sums.get(key) ?? 0);
      return { alpha: votes >= 1 ? clamp(1 - within / votes) : null, alphaDistance: name, confused: [] };
    },
    /** What is left to learn of the label, times the worker's accuracy. */
    bitsOf: (label, accuracy) => -accuracy * Math.log2(Math.max(0.25, label ? label.confidence / UNIT : 0)),
  };
}
