import { zeros } from '../../../maths/numbers.js';
import { countReview, REVIEW_COUNTS, type ReviewCounts } from '../../../quality/reviews/habit.js';
import { PRE_LABEL } from '../../../quality/reviews/showing.js';
import type { Tally } from '../../../quality/workers/tallies.js';
import type { Project } from '../../state/project.js';

/** Some votes of a worker that stand: all, those that were shown an answer, and those that repeat it. */
export interface Held {
  votes: number;
  reviews: number;
  accepted: number;
}

export function heldBy({ workers: { columns } }: Project, worker: number): Held {
  return {
    votes: columns.votes[worker],
    reviews: columns.reviews[worker],
    accepted: columns.accepted[worker],
  };
}

/** All the reviews among them. One that no tally has was alone on its task, and so was shown a pre-label like any other. */
export function reviewCountsOf({ reviews }: Project, held: Held, tally: Tally): ReviewCounts {
  const counts = tally.reviews?.slice() ?? zeros(REVIEW_COUNTS);
  const lone = [held.accepted, held.reviews - held.accepted];
  counts.forEach((count, at) => (lone[at % 2] -= count));
  lone.forEach((times, at) =>
    countReview(counts, reviews.reviewing.rightness[PRE_LABEL], at === 0, Math.max(0, times)),
  );
  return counts;
}
