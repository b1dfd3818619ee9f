import { zeros } from '../../maths/numbers.js';
import type { Visit } from '../workers/copying.js';
import type { ClassSkill } from './skill.js';

/**
 * A worker whose informedness is nearer to 0 than `below` is outside the consensus, and outsiders must agree `times` as
 * much with each other as with the rest. Those who capture a consensus look perfect by it, and then less will do.
 */
const OUTSIDE = { usual: { below: 0.3, times: 1.5 }, besidePerfect: { below: 0.7, times: 1.15 } };
const PERFECT = 0.95;
/** Standard errors by which outsiders must agree with each other. */
const ERRORS = 4;

/**
 * Finds a majority that the consensus has shut out. Workers who only know less than the rest agree with each other
 * less than with those who know more. If they agree with each other far more, then the few whom the consensus follows
 * are answering by something other than the task. Returns, by worker, who is of that majority.
 */
export function shutOut(
  skills: (ClassSkill | undefined)[],
  eachTask: (visit: Visit) => void,
): boolean[] | undefined {
  const perfect = skills.filter((skill) => skill && skill.evidence >= 40 && skill.informedness > PERFECT);
  const { below, times } = perfect.length >= 2 ? OUTSIDE.besidePerfect : OUTSIDE.usual;
  const outside = skills.map(
    (skill) => skill !== undefined && skill.only === undefined && Math.abs(skill.informedness) < below,
  );
  const lead = skills.reduce(
    (sum, skill, worker) => sum + (outside[worker] ? 1 : -1) * (skill?.counts.votes ?? 0),
    0,
  );
  if (lead <= 0) return undefined;
  const { classes } = skills.find((skill) => skill)!.counts;
  // Agreement is the product of two answers, each less its worker's habit, so that a shared bias does not count.
  const [outer, inner] = [zeros(classes), zeros(classes)];
  const among = { pairs: 0, sum: 0, squares: 0 };
  const across = { pairs: 0, sum: 0 };
  eachTask((workers, answers, votes) => {
    let outsiders = 0;
    let insiders = 0;
    let agreement = 0;
    for (let i = 0; i < votes; i++) {
      const habit = skills[workers[i]]?.counts.answers;
      if (!habit) continue;
      const isOutside = outside[workers[i]];
      for (let z = 0; z < classes; z++) {
        const offset = (z === answers[i] ? 1 : 0) - habit[z];
        if (isOutside) agreement += offset * outer[z];
        (isOutside ? outer : inner)[z] += offset;
      }
      if (isOutside) outsiders += 1;
      else insiders += 1;
    }
    among.pairs += (outsiders * (outsiders - 1)) / 2;
    among.sum += agreement;
    among.squares += agreement ** 2;
    across.pairs += outsiders * insiders;
    for (let z = 0; z < classes; z++) {
      across.sum += outer[z] * inner[z];
      outer[z] = inner[z] = 0;
    }
  });
  const isSplit =
    among.sum > ERRORS * Math.sqrt(among.squares) &&
    among.sum / among.pairs > (times * across.sum) / across.pairs;
  return isSplit ? outside : undefined;
}
