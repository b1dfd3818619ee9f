import { zeros } from '../../../quality/estimate.js';
import { countReview, REVIEW_COUNTS, type ReviewCounts } from '../../../quality/reviews/habit.js';
import { PRE_LABEL } from '../../../quality/reviews/showing.js';
import type { Tally } from '../../../quality/tallies.js';
import type { Project } from '../../state/project.js';

/** All of a worker's reviews. One that no tally has was alone on its task, and so was shown a pre-label like any other. */
export function reviewCountsOf({ workers, reviews }: Project, worker: number, tally: Tally): ReviewCounts {
  const counts = tally.reviews?.slice() ?? zeros(REVIEW_COUNTS);
  const accepted = workers.columns.accepted[worker];
  const lone = [accepted, workers.columns.reviews[worker] - accepted];
  counts.forEach((count, at) => (lone[at % 2] -= count));
  lone.forEach((times, at) =>
    countReview(counts, reviews.reviewing.rightness[PRE_LABEL], at === 0, Math.max(0, times)),
  );
  return counts;
}
