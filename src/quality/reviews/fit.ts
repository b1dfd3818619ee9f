// EM over a sample of shown answers. It stands apart from the crowd's model: where every vote was shown something, a model
// that trusted the acceptances would find everyone perfect, and one that did not would see only disagreement.
import { logit } from '../../maths/chances.js';
import { clamp, greatest, sumOf, zeros } from '../../maths/numbers.js';
import { inSlices, type Work } from '../../messages/work.js';
import {
  blindnessIn,
  countReview,
  HabitGrid,
  REVIEW_COUNTS,
  USUAL_BLINDNESS,
  type Habit,
  type IfRightIfWrong,
  type ReviewCounts,
} from './habit.js';
import { chanceAt, chanceWithout, oddsOf, PRE_LABEL, type Reviewing, type Showing } from './showing.js';

const ITERATIONS = 16;
/** What is expected of a shown answer and of a witness, and the tasks and the reviewers that are imagined to say so. */
const USUAL = { rightness: 0.8, witness: [0.75, 0.2] as IfRightIfWrong };
const IMAGINED = { tasks: 10, reviewers: 5 };
/** The lures that are tried, and the reviews of one who has a say in that. A greater lure would excuse not looking. */
const LURES = { tried: [0, 0.1, 0.2, 0.3], reviews: 20, every: 4, cost: 10 };
const MOST_VOICE = 2.5;
/** No answer is taken to be more often right than this, or reviewers who never look would pass for perfect. */
const MOST_RIGHT = 0.98;
const LEAST_OVERRULED = 3;

export interface Fit {
  reviewing: Reviewing;
  /** By worker, of the sample. */
  counts: Map<number, ReviewCounts>;
}

/** Before anything has been learnt. */
export function untriedReviewing(guess = 0.5): Reviewing {
  const grid = new HabitGrid({ guess, lure: 0 });
  return {
    guess,
    lure: 0,
    rightness: [0, 0, 0].map(() => USUAL.rightness),
    witness: USUAL.witness,
    blindness: USUAL_BLINDNESS,
    newcomer: grid.habitOf(grid.posteriorOf([]).chances, 0),
    voice: 1,
    isLookedAt: false,
    hasPreLabels: false,
  };
}

export function* fitReviews(showings: readonly Showing[], guess: number): Work<Fit> {
  const grids = LURES.tried.map((lure) => new HabitGrid({ guess, lure }));
  let reviewing = untriedReviewing(guess);
  reviewing.rightness.fill(firstRightness(showings));
  let habits = new Map<number, Habit>();
  let counts = new Map<number, ReviewCounts>();
  for (let iteration = 1, lure = 0; iteration <= ITERATIONS; iteration++) {
    const expected = yield* expect(showings, reviewing, habits);
    counts = expected.counts;
    if (iteration % LURES.every === 0) lure = yield* likeliestOf(grids, counts);
    const found = yield* maximise(grids[lure], counts, reviewing.blindness);
    habits = found.habits;
    reviewing = { ...reviewing, ...expected.ofAnswers, ...found.ofCrowd, lure: LURES.tried[lure] };
  }
  const overruled = showings.filter(({ reviews }) => reviews.some(({ isAccepted }) => !isAccepted));
  reviewing.isLookedAt = overruled.length >= LEAST_OVERRULED;
  if (reviewing.isLookedAt) reviewing.voice = voiceOf(reviewing, habits.values());
  return { reviewing, counts };
}

/**
 * With one review a task, few mistakes and many reviewers who do not look explain the same acceptances. So the fit starts
 * from the kinder reading: that those who overrule more than most do look, and are no worse than what they overrule.
 */
function firstRightness(showings: readonly Showing[]): number {
  const seen = new Map<number, { reviews: number; overruled: number }>();
  for (const { reviews } of showings) {
    for (const { worker, isAccepted } of reviews) {
      const own = seen.get(worker) ?? seen.set(worker, { reviews: 0, overruled: 0 }).get(worker)!;
      own.reviews += 1;
      own.overruled += Number(!isAccepted);
    }
  }
  const rates = [...seen.values()].map(({ reviews, overruled }) => (overruled + 0.2) / (reviews + 2));
  const rate = rates.sort((a, b) => a - b)[Math.floor(0.75 * rates.length)] ?? 0;
  return clamp(1 - 0.6 * rate, 0.6, 0.97);
}

/** The E step: each worker's reviews, the rightness of each origin and the witnesses' chances. */
function* expect(
  showings: readonly Showing[],
  reviewing: Reviewing,
  habits: ReadonlyMap<number, Habit>,
): Work<{ counts: Map<number, ReviewCounts>; ofAnswers: Pick<Reviewing, 'rightness' | 'witness'> }> {
  const habitOf = (worker: number): Habit => habits.get(worker) ?? reviewing.newcomer;
  const counts = new Map<number, ReviewCounts>();
  const origins = reviewing.rightness.map(() => new Share(USUAL.rightness));
  const witness = USUAL.witness.map((usual) => new Share(usual));
  yield* inSlices(showings, (showing) => {
    const odds = oddsOf(showing, reviewing, habitOf);
    const right = chanceAt(odds);
    const witnesses = showing.agreeing + showing.differing;
    for (const { worker, isAccepted } of showing.reviews) {
      const habit = habitOf(worker);
      const own = counts.get(worker) ?? counts.set(worker, zeros(REVIEW_COUNTS)).get(worker)!;
      countReview(own, chanceWithout(odds, habit, isAccepted), isAccepted);
    }
    // An answer that nobody is known to have looked at says nothing of its origin. Only its first reviewer is
    // asked, since in a chain a right answer goes on to more of them.
    const [first] = showing.reviews;
    const [ifRight, ifWrong] = first ? habitOf(first.worker).accepts : [0, 0];
    const checked = witnesses > 0 || showing.isRight !== undefined ? 1 : ifRight - ifWrong;
    origins[showing.origin].add(checked * right, checked);
    witness[0].add(right * showing.agreeing, right * witnesses);
    witness[1].add((1 - right) * showing.agreeing, (1 - right) * witnesses);
  });
  const [ifRight, ifWrong] = witness.map(({ value }) => value);
  const rightness = origins.map(({ value }) => Math.min(value, MOST_RIGHT));
  return { counts, ofAnswers: { rightness, witness: [Math.max(ifRight, ifWrong), ifWrong] } };
}

/** The M step: each worker's habit, and what is expected of a newcomer. `prior` is the blindness that the last one found. */
function* maximise(
  grid: HabitGrid,
  counts: ReadonlyMap<number, ReviewCounts>,
  prior: number[],
): Work<{ habits: Map<number, Habit>; ofCrowd: Pick<Reviewing, 'blindness' | 'newcomer'> }> {
  const habits = new Map<number, Habit>();
  const sums = USUAL_BLINDNESS.map((share) => IMAGINED.reviewers * share);
  yield* inSlices([...counts], ([worker, own]) => {
    const { chances } = grid.posteriorOf(own, prior);
    habits.set(worker, grid.habitOf(chances, sumOf(own)));
    blindnessIn(chances).forEach((chance, at) => (sums[at] += chance));
  });
  const blindness = sums.map((sum) => sum / (IMAGINED.reviewers + counts.size));
  return {
    habits,
    ofCrowd: { blindness, newcomer: grid.habitOf(grid.posteriorOf([], blindness).chances, 0) },
  };
}

/** What nearly all reviewers miss alike is put down to the tasks. */
function* likeliestOf(grids: readonly HabitGrid[], counts: ReadonlyMap<number, ReviewCounts>): Work<number> {
  const evidence = LURES.tried.map((lure) => -LURES.cost * lure);
  yield* inSlices([...counts.values()], (own) => {
    if (sumOf(own) >= LURES.reviews)
      grids.forEach((grid, at) => (evidence[at] += grid.posteriorOf(own).evidence));
  });
  return greatest(evidence);
}

function voiceOf({ guess, rightness }: Reviewing, habits: Iterable<Habit>): number {
  const own = new Share(USUAL.rightness);
  for (const { reviews, accepts, looked } of habits)
    own.add(reviews * accepts[0] * looked[0], reviews * (1 - accepts[0] * (1 - looked[0])));
  const lead = (accuracy: number): number => logit(accuracy) - logit(guess);
  return clamp(lead(rightness[PRE_LABEL]) / Math.max(lead(own.value), 0.3), 0, MOST_VOICE);
}

/** A share, shrunk towards the usual one. */
class Share {
  #part: number;
  #whole = IMAGINED.tasks;

  constructor(usual: number) {
    this.#part = usual * IMAGINED.tasks;
  }

  get value(): number {
    return this.#part / this.#whole;
  }

  add(part: number, whole: number): void {
    this.#part += part;
    this.#whole += whole;
  }
}
