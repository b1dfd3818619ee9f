import { inSlices, type Work } from '../../messages/work.js';
import type { Project } from '../state/project.js';
import { addTo, follow, judge, type Enter } from './judge.js';
import type { Pass } from './pass.js';
import { reconsider } from './settle.js';
import { evict, isOverfull, review } from './sweep.js';
import { isRoundDue, train } from './train.js';

export function isDue(project: Project): boolean {
  return isRoundDue(project) || isOverfull(project);
}

/** All that a project learns, it learns here. */
export function* round(pass: Pass): Work {
  const { project } = pass;
  yield* judgeNew(pass);
  yield* train(pass);
  if (isOverfull(project)) yield* evict(pass);
  if (project.counters.events >= project.counters.nextSweep) yield* review(pass);
}

/** Judges the new votes, before training has seen them. */
function* judgeNew(pass: Pass): Work {
  const { project } = pass;
  const { tasks, workers, unjudged, counters } = project;
  const { judged, reported } = tasks.columns;
  const enter: Enter = (vote) => {
    const { worker } = vote;
    addTo(workers.current, vote);
    if (workers.flushed.has(worker) && vote.place >= reported[vote.task]) addTo(workers.flushed, vote);
    workers.touch(worker);
    return follow(project, vote);
  };
  yield* inSlices(unjudged.tasks, (task) => {
    reconsider(pass, task, judge(pass, task, judged[task], enter));
    if (tasks.isComparable(task)) judged[task] = reported[task] = tasks.votes.lengthOf(task);
    tasks.changed(task);
  });
  unjudged.empty((counters.lastJudged = counters.events));
}
