import { sumOf, zeros } from '../../maths/numbers.js';
import type { Visit } from '../workers/copying.js';

/** Tasks of a worker below which nothing is said. */
const LEAST_TASKS = 15;
/** The total variation, beyond that of chance, from which a worker's tasks are unlike the job's, and at which wholly so. */
const APART = { from: 0.15, to: 0.3 };
/** The other voters' errors blur the ratios, and this power about undoes that. */
const UNBLURRING = 2;
/** No class is ruled out for a worker, who may be moved to another batch. */
const LEAST_EXPOSURE = 0.1;

/**
 * Where teams work on classes or batches of their own, a worker's answers are lopsided because their tasks are. For each
 * worker of enough tasks, this gives by class how many times as often as usual their tasks are of it, or none if they are
 * like any others. It goes by the other voters' plain answers, since a model that took the lopsidedness for bias has gone wrong.
 */
export function exposuresIn(
  eachTask: (visit: Visit) => void,
  classes: number,
): Map<number, number[] | undefined> {
  const seen = new Map<number, number[]>();
  const all = zeros(classes);
  const given = zeros(classes);
  eachTask((workers, answers, votes) => {
    given.fill(0);
    for (let i = 0; i < votes; i++) given[answers[i]] += 1;
    for (let i = 0; i < votes; i++) {
      const own = seen.get(workers[i]) ?? zeros(classes);
      seen.set(workers[i], own);
      for (let c = 0; c < classes; c++) own[c] += (given[c] - Number(c === answers[i])) / (votes - 1);
      all[answers[i]] += 1;
    }
  });
  const total = sumOf(all);
  const found = new Map<number, number[] | undefined>();
  for (const [worker, own] of seen) {
    const tasks = sumOf(own);
    if (tasks < LEAST_TASKS) continue;
    const apart = own.reduce((sum, count, c) => sum + Math.abs(count / tasks - all[c] / total), 0) / 2;
    const exposure = own.map((count, c) =>
      Math.max(LEAST_EXPOSURE, (count + 0.5) / ((tasks * all[c]) / total + 0.5)),
    );
    const beyond = apart - Math.sqrt(classes / tasks) / 3 - APART.from;
    const power = UNBLURRING * Math.min(1, beyond / (APART.to - APART.from));
    found.set(worker, power > 0 ? exposure.map((ratio) => ratio ** power) : undefined);
  }
  return found;
}
