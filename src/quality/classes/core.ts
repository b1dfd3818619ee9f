import { zeros } from '../../maths/numbers.js';
import type { Visit } from '../workers/copying.js';
import type { ClassSkill } from './skill.js';

const ITERATIONS = 12;
/** Standard errors by which a worker must agree with the rest of the core, on tasks that did not choose it. */
const ERRORS = 4;
const LEAST_MEMBERS = 3;

/**
 * Finds a few workers who know the answers in a crowd that does not, without any model (after the informative set of
 * Zhao and Zucker's stagewise EM). Once each worker's habit is taken off their answers, only those who see the task
 * still agree. Power iteration on half of the tasks weighs the workers by that, and the other half tests them.
 */
export function coreOf(
  skills: (ClassSkill | undefined)[],
  eachTask: (visit: Visit) => void,
): boolean[] | undefined {
  const classes = skills.find((skill) => skill)?.counts.classes ?? 0;
  const habits = skills.map((skill) => skill?.counts.answers);
  const pull = zeros(classes);
  /** For each worker, their agreement with the weighted others over one half of the tasks, in standard errors. */
  const agreements = (weights: number[], half: number): number[] => {
    const [sums, squares] = [zeros(skills.length), zeros(skills.length)];
    let task = 0;
    eachTask((workers, answers, votes) => {
      if (task++ % 2 !== half) return;
      pull.fill(0);
      for (let i = 0; i < votes; i++) {
        const habit = habits[workers[i]];
        for (let z = 0; habit && z < classes; z++)
          pull[z] += weights[workers[i]] * ((z === answers[i] ? 1 : 0) - habit[z]);
      }
      for (let i = 0; i < votes; i++) {
        const habit = habits[workers[i]];
        let agreement = 0;
        for (let z = 0; habit && z < classes; z++) {
          const offset = (z === answers[i] ? 1 : 0) - habit[z];
          agreement += offset * (pull[z] - weights[workers[i]] * offset);
        }
        sums[workers[i]] += agreement;
        squares[workers[i]] += agreement ** 2;
      }
    });
    return sums.map((sum, worker) => sum / Math.sqrt(squares[worker] + 1e-9));
  };
  for (const half of [0, 1]) {
    let weights = skills.map(() => 1);
    // Squaring favours a few strong workers over many faint ones.
    for (let i = 0; i < ITERATIONS; i++)
      weights = agreements(weights, half).map((errors) => Math.max(0, errors) ** 2 + 0.05);
    const core = agreements(weights, 1 - half).map((errors) => errors > ERRORS);
    if (core.filter(Boolean).length >= LEAST_MEMBERS) return core;
  }
  return undefined;
}
