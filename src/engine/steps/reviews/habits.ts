// Learns how often each reviewer accepts without looking.
import { inSlices, type Work } from '../../../messages/work.js';
import { Random } from '../../../model/random.js';
import { clamp, sumOf } from '../../../maths/numbers.js';
import { fitReviews } from '../../../quality/reviews/fit.js';
import type { ReviewCounts } from '../../../quality/reviews/habit.js';
import { PRE_LABEL, VOTE, type Showing } from '../../../quality/reviews/showing.js';
import type { Project } from '../../state/project.js';
import { drawTasks } from '../train.js';
import { heldBy, reviewCountsOf } from './counts.js';
import { hasReviews, showingsOf } from './shown.js';
import { habitOf } from './weights.js';

/** The votes that a fit reads. The next comes when reviews have grown by a share, or by twice as many as that. */
const SAMPLE = { votes: 16_384, growth: 0.25 };
/** If more than this share of the shown answers are none of their task's votes, they come from outside. */
const UNMATCHED = 0.05;
/** When an acceptance's weight moves by this much, the reviewer's tasks do not wait for the sweep. */
const MOVED = 0.25;

/** Fits the reviewers anew on a sample of the window, if that is due. */
export function* fitHabits(project: Project): Work {
  const { reviews, tasks, workers, settings, kind } = project;
  if (reviews.count < reviews.nextFit) return;
  reviews.nextFit = reviews.count + Math.ceil(Math.min(SAMPLE.growth * reviews.count, 2 * SAMPLE.votes));
  const random = Random.at(settings.seed, reviews.count);
  const sample = drawTasks(project, tasks.window, SAMPLE.votes, random, (task) => hasReviews(project, task));
  let showings = yield* showingsIn(project, sample, false);
  if (showings.length === 0) return;
  const hasPreLabels = comeFromOutside(showings);
  if (hasPreLabels) showings = yield* showingsIn(project, sample, true);
  const voters = new Set(sample.map((task) => tasks.votes.worker(task, 0)));
  const busiest = [...voters].reduce((a, b) =>
    workers.current.countOf(b) > workers.current.countOf(a) ? b : a,
  );
  const guess = clamp(kind.judging.skillOf(workers.current.read(busiest)).guess, 0.02, 0.5);
  const { reviewing, counts } = yield* fitReviews(showings, guess);
  reviews.reviewing = { ...reviewing, hasPreLabels };
  yield* inSlices([...counts], ([worker, own]) => {
    const isMost = 2 * sumOf(own) >= workers.columns.reviews[worker];
    setHabit(project, worker, isMost ? own : talliedOf(project, worker));
  });
}

/** Between fits, a newcomer's habit follows their tally. */
export function reviseHabit(project: Project, worker: number): void {
  const reviews = project.workers.columns.reviews[worker];
  if (reviews > 0 && reviews > (1 + 2 * SAMPLE.growth) * habitOf(project, worker).reviews)
    setHabit(project, worker, talliedOf(project, worker));
}

function talliedOf(project: Project, worker: number): ReviewCounts {
  return reviewCountsOf(project, heldBy(project, worker), project.workers.current.read(worker));
}

function setHabit(project: Project, worker: number, counts: ReviewCounts): void {
  const { reviews, workers, counters } = project;
  const { chances } = reviews.grid.posteriorOf(counts, reviews.reviewing.blindness);
  const habit = reviews.grid.habitOf(chances, workers.columns.reviews[worker]);
  if (Math.abs(habit.tells - habitOf(project, worker).tells) > MOVED && !counters.moved.includes(worker))
    counters.moved.push(worker);
  workers.setHabit(worker, habit);
}

function* showingsIn(project: Project, sample: number[], hasPreLabels: boolean): Work<Showing[]> {
  const showings: Showing[] = [];
  yield* inSlices(sample, (task) => showings.push(...showingsOf(project, task, hasPreLabels)));
  return showings;
}

function comeFromOutside(showings: readonly Showing[]): boolean {
  const matched = showings.filter(({ origin }) => origin === VOTE).length;
  const unmatched = showings.filter(({ origin, differing }) => origin === PRE_LABEL && differing > 0).length;
  return unmatched > UNMATCHED * (matched + unmatched);
}
