// What a vote was shown: as it comes, as it is given back, and as the reviews of one task are gathered.
import type { Answer } from '../../../answers/evidence.js';
import type { Vote } from '../../../messages/chunk.js';
import { CORRECTION, PRE_LABEL, VOTE, type Showing } from '../../../quality/reviews/showing.js';
import { MOST_WEIGHED, weighedPlace } from '../../state/backlog.js';
import type { Project } from '../../state/project.js';
import { isAccepted, isReview } from '../../state/tasks/marks.js';

/** None if it is no one answer of the project, as a field of the sender's own would not be. It teaches no class. */
export function shownIn({ kind, classes }: Project, { shown, left, right }: Vote): Answer | undefined {
  if (shown === undefined) return undefined;
  const fields = typeof shown === 'string' ? { label: shown, winner: shown } : shown;
  const answer = classes.asDeclared(() => kind.answers.find({ ...fields, left, right }));
  return 'reason' in answer || Number.isNaN(answer.code) ? undefined : answer;
}

/** The answer that the vote in a place was shown, if any. */
export function shownAt({ tasks, reviews }: Project, task: number, place: number): Answer | undefined {
  const marks = tasks.votes.marks(task, place);
  if (!isReview(marks)) return undefined;
  if (isAccepted(marks)) return tasks.votes.answer(task, place);
  return { code: tasks.votes.shown(task, place), detail: reviews.detailOf(tasks.ids[task], place) };
}

export function hasReviews({ reviews, tasks: { votes } }: Project, task: number): boolean {
  if (reviews.count === 0) return false;
  const length = votes.lengthOf(task);
  for (let i = 0; i < length && i < MOST_WEIGHED; i++)
    if (isReview(votes.marks(task, weighedPlace(i, length)))) return true;
  return false;
}

/**
 * One for each answer that was shown on the task. Its source is found by its answer and not by its place, since a file
 * may be in any order.
 */
export function showingsOf(
  project: Project,
  task: number,
  hasPreLabels = project.reviews.reviewing.hasPreLabels,
): Showing[] {
  const { tasks, workers, kind } = project;
  const { votes } = tasks;
  const length = votes.lengthOf(task);
  const showings = new Map<number, Showing>();
  const unprompted: number[] = [];
  const corrections = new Set<number>();
  for (let i = 0; i < length && i < MOST_WEIGHED; i++) {
    const place = weighedPlace(i, length);
    const [worker, marks, code] = [
      votes.worker(task, place),
      votes.marks(task, place),
      votes.code(task, place),
    ];
    if (Number.isNaN(code)) continue;
    if (!isReview(marks)) unprompted.push(code);
    else {
      if (!isAccepted(marks)) corrections.add(code);
      const shown = votes.shown(task, place);
      const showing = showings.get(shown) ?? showings.set(shown, unreviewed()).get(shown)!;
      if (!workers.columns.banned[worker])
        showing.reviews.push({ worker, place, isAccepted: isAccepted(marks) });
    }
  }
  const gold = tasks.goldOf(task);
  // An answer that is right by degrees is seldom the same as gold, which is then only one more witness.
  const isGraded = kind.labels.isRight !== undefined;
  // Answers that overrule each other in a circle began with the first.
  let isCircle = [...showings.keys()].every((code) => corrections.has(code));
  for (const [code, showing] of showings) {
    if (!hasPreLabels && unprompted.includes(code)) showing.origin = VOTE;
    else if (!isCircle && corrections.has(code)) showing.origin = CORRECTION;
    isCircle = false;
    if (gold && (!isGraded || !kind.answers.differ(code, gold.code)))
      showing.isRight = !kind.answers.differ(code, gold.code);
    // The vote that a correction overruled differs from it by definition.
    if (showing.origin === CORRECTION) continue;
    const same = unprompted.filter((other) => !kind.answers.differ(code, other)).length;
    showing.agreeing = same - Number(showing.origin === VOTE);
    showing.differing = unprompted.length - same;
  }
  return [...showings.values()];
}

function unreviewed(): Showing {
  return { origin: PRE_LABEL, reviews: [], agreeing: 0, differing: 0, isRight: undefined };
}
