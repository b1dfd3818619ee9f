import { normalise } from '../../maths/chances.js';
import { COUNTED } from '../../model/counting/rules.js';
import type { Outcome } from '../kind.js';
import type { ClassBelief } from './belief.js';
import type { ClassLearning } from './learning.js';

export function classOutcome({ rules }: ClassLearning): Outcome<ClassBelief> {
  return {
    form: 'categorical',
    of: ({ crowd }) => crowd.slice(),
    powerOf: ({ power }) => power,
    correctedOf: ({ corrected }) => corrected?.slice(),
    /**
     * Without the allowance for voters who err together, which a learner would take for noise that it can see through.
     * Rules all weigh the same here: their weights come from where they overlap, which the same text decides.
     */
    lessonOf({ marginal, isGold }, { length, worker, answer, weight }) {
      const chances = marginal.slice();
      if (!rules?.term || isGold) return chances;
      for (let vote = 0; vote < length; vote++) {
        const firing = rules.weightOf(worker[vote], answer[vote]);
        if (firing === undefined) continue;
        chances[answer[vote]] *= Math.exp(weight[vote] * (COUNTED - firing));
        normalise(chances, chances.length);
      }
      return chances;
    },
  };
}
