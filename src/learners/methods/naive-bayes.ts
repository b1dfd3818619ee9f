// Naive Bayes over words, from soft counts (Felt et al., 2015; Salter-Townshend and Murphy, 2013):
//
//   score[c] = sum over words f of x[f] log( (alpha + n[c][f]) / sum over words g of (alpha + n[c][g]) )
import { log } from '../../maths/exp.js';
import { sumOf } from '../../maths/numbers.js';
import { inSlices, type Work } from '../../messages/work.js';
import { HEADS, type Learner } from '../learner.js';
import { leaveOwnOut, linearScorer, type Linear } from './linear.js';

/** alpha, for a class of average size. In proportion to its size, it makes no rare class the best guess for a rare word. */
const SMOOTHING = 0.5;

export const naiveBayes: Learner<Linear> = {
  name: 'naive Bayes',
  forms: ['categorical'],
  *fit({ examples, form: { outputs }, words }): Work<Linear | undefined> {
    if (words === 0) return undefined;
    const width = HEADS * outputs;
    const counts = new Float32Array(words * width);
    const totals = new Float64Array(width).fill(1);
    yield* inSlices(examples, ({ point, head, target }) => {
      for (let at = 0; at < point.words.length; at++) {
        for (let c = 0, column = head * outputs; c < outputs; c++, column++) {
          counts[point.words[at] * width + column] += point.values[at] * target[c];
          totals[column] += point.values[at] * target[c];
        }
      }
    });
    leaveOwnOut(totals, outputs);
    const mean = sumOf(totals) / width;
    yield* inSlices({ length: words }, (_, word) => {
      const row = leaveOwnOut(counts.subarray(word * width, (word + 1) * width), outputs);
      for (let column = 0; column < width; column++)
        row[column] = log(1 + (row[column] / totals[column]) * (mean / SMOOTHING));
    });
    return { outputs, ofVector: new Float32Array(0), ofWords: counts, constants: new Float32Array(width) };
  },
  scorerOf: linearScorer,
};
