import { greatest, sumOf, zeros } from '../../maths/numbers.js';
import type { Profile, WorkerStatus } from '../../messages/records.js';
import type { Counts } from './counts.js';

/** Judged votes below which a worker has no profile. */
const LEAST_VOTES = 8;
/** The profiles that go with each status, so that the two never contradict each other. */
const ALLOWED: Record<WorkerStatus, Profile[]> = {
  unknown: ['reliable', 'noisy', 'biased', 'random', 'one-answer', 'swapper'],
  ok: ['reliable', 'noisy', 'biased'],
  spammer: ['random', 'one-answer'],
  swapped: ['swapper'],
};
/** Before any votes, how likely each profile is. The benefit of the doubt goes to the worker. */
const PRIOR = { reliable: 0.45, noisy: 0.1, biased: 0.05, random: 0.17, 'one-answer': 0.12, swapper: 0.11 };

/**
 * The fixed archetype that fits best (after Salter-Townshend and Murphy, 2013). Each is a worker who gives the true
 * class with one chance, a favourite answer with another, and otherwise guesses. Fixed shapes keep the names stable.
 */
export function profileOf(counts: Counts, status: WorkerStatus): Profile {
  const { classes, votes, answers } = counts;
  if (votes < LEAST_VOTES || classes < 2) return 'unknown';
  const { cells } = counts;
  const massAt = (cell: number): number => (cell < 0 ? 0 : Math.max(0, counts.joint[cell]) * counts.sureness);
  const favourite = greatest(answers);
  const given = zeros(classes);
  const diagonal = given.map((_, c) => massAt(c));
  const right = sumOf(diagonal);
  let all = 0;
  const [least, nextLeast] = diagonal.toSorted((a, b) => a - b);
  let mostSwapped = -least - nextLeast;
  cells.answer.forEach((z, cell) => {
    const c = cells.truth[cell];
    given[z] += massAt(cell);
    all += massAt(cell);
    if (c === z) return;
    mostSwapped = Math.max(mostSwapped, massAt(cell) + massAt(cells.find(z, c)) - diagonal[c] - diagonal[z]);
  });
  const fit = (knows: number, favours: number, hits = right): number => {
    const guess = (1 - knows - favours) / classes;
    const both = favours > 0 ? diagonal[favourite] : 0;
    const liked = favours > 0 ? given[favourite] : 0;
    return (
      both * Math.log(knows + favours + guess) +
      (hits - both) * Math.log(knows + guess) +
      (liked - both) * Math.log(favours + guess) +
      (all - hits - liked + both) * Math.log(guess)
    );
  };
  // Choosing the favourite or the pair after the fact costs the log of the number of choices.
  const fits = {
    reliable: fit(0.75, 0),
    noisy: fit(0.4, 0),
    biased: fit(0.45, 0.45) - Math.log(classes),
    random: fit(0, 0),
    'one-answer': fit(0, 0.85) - Math.log(classes),
    swapper: fit(0.75, 0, right + mostSwapped) - Math.log((classes * (classes - 1)) / 2),
  };
  const score = (profile: Profile): number =>
    profile === 'unknown' ? -Infinity : fits[profile] + Math.log(PRIOR[profile]);
  return ALLOWED[status].reduce((best, profile) => (score(profile) > score(best) ? profile : best));
}
