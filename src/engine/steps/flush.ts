import { inSlices, type Work } from '../../messages/work.js';
import { calibrate } from './known/calibrate.js';
import { addTo, judge, type Enter } from './judge.js';
import { refit } from './outside/refit.js';
import { sweepUnvoted } from './outside/unvoted.js';
import type { Pass } from './pass.js';
import { publish, revise } from './publish.js';

/** A flush judges every vote anew up to this many. Past that, the early judgements are too few to matter. */
const MOST_REJUDGED = 200_000;

/** Brings every remembered label and every report up to date. It changes nothing that training reads. */
export function* flush(pass: Pass): Work {
  const { tasks, workers, counters } = pass.project;
  const { flushed } = workers;
  yield* refit(pass, 'flush');
  yield* calibrate(pass, 'flush');
  const isAnew = counters.votes <= MOST_REJUDGED;
  yield* inSlices([...workers.all()], (worker) => {
    if (isAnew) {
      flushed.sums.copy(worker, workers.past.sums);
      flushed.open(worker);
    }
    workers.announce(worker, 'rejudged');
  });
  const enter: Enter = (vote) => {
    if (!flushed.has(vote.worker)) flushed.sums.copy(vote.worker, workers.current.sums);
    addTo(flushed, vote);
  };
  yield* tasks.each(tasks.window, (task) => {
    const { final, reported } = tasks.columns;
    const inference = judge(pass, task, isAnew ? final[task] : reported[task], enter);
    const judged = tasks.isComparable(task) ? tasks.votes.lengthOf(task) : reported[task];
    revise(pass, task, inference, false);
    if (reported[task] !== judged) tasks.changed(task);
    reported[task] = judged;
  });
  yield* sweepUnvoted(pass, Infinity, true);
  yield* publish(pass, true);
}
