// Where a task has one vote, no other voter can say whether it is right, but the learners may.
import { Evidence } from '../../../answers/evidence.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { weigh } from '../infer.js';
import type { Pass } from '../pass.js';
import { loneVoteIn } from './outlook.js';

/** The latest remembered tasks that are looked at. */
const MOST_TASKS = 30_000;

/** Judges the lone votes of unchecked workers into tallies of their own, which only reports read. */
export function* judgeLone({ project, spare, judgement, outlook }: Pass): Work {
  const { tasks, workers, kind, outside, counters } = project;
  const { hasLoneVotes } = outside.features;
  if (!hasLoneVotes && counters.loneVotes === 0) return;
  yield* inSlices([...workers.all()], (worker) => {
    if (!workers.alone.has(worker)) return;
    workers.alone.sums.clear(worker);
    workers.announce(worker, 'rejudged');
  });
  counters.loneVotes = 0;
  const nothing = new Evidence();
  yield* inSlices(
    hasLoneVotes ? tasks.window.slice(-MOST_TASKS) : [],
    (task) => {
      const lone =
        tasks.votes.standing[task] === 1 &&
        loneVoteIn(project, weigh(project, task, 'label', spare.evidence));
      const term = lone && outside.features.blindTermOf(tasks.ids[task]);
      if (!term) return;
      kind.judging.judge(
        nothing,
        outlook.weigh(nothing, [term], spare.belief),
        -1,
        lone.worker,
        lone.answer,
        judgement,
      );
      // What gold and other voters have shown, little as it is, counts too.
      if (!workers.alone.has(lone.worker))
        workers.alone.sums.copy(lone.worker, workers.reportedFor(lone.worker).sums);
      workers.alone.add(lone.worker, judgement, false, false);
      workers.announce(lone.worker, 'rejudged');
      counters.loneVotes += 1;
    },
    32,
  );
}
