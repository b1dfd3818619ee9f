// All that a project learns, it learns here. Each step has a bounded share of work, so a round costs the same at any age.
import { inSlices, type Work } from '../../messages/work.js';
import type { Project } from '../state/project.js';
import { assess, hasGrown, relabel } from './assess.js';
import { addTo, follow, judge, type Enter } from './judge.js';
import type { Pass } from './pass.js';
import { notePartner, recheck, search } from './search.js';
import { reconsider } from './settle.js';
import { evict, isOverfull, isSwept, sweep, sweepAnew } from './sweep.js';
import { isTrainingDue, train } from './train.js';

/** New votes wait to be judged until that costs at most this many votes for each, so that long tasks stay cheap. */
const MOST_COST = 64;

export function isDue(project: Project): boolean {
  const { counters, unjudged } = project;
  const isAffordable = (counters.events - counters.lastJudged) * MOST_COST >= unjudged.votes;
  return (counters.isWorkerWaiting && isAffordable) || isTrainingDue(project) || isOverfull(project);
}

export function* round(pass: Pass): Work {
  const { project } = pass;
  const grown = yield* judgeNew(pass);
  let lap = { renewed: [] as number[], hasEnded: false };
  if (isTrainingDue(project) || isOverfull(project)) {
    yield* train(pass);
    if (isOverfull(project)) yield* evict(pass);
    lap = yield* sweep(pass);
    if (yield* search(pass, lap.hasEnded)) {
      lap.renewed = yield* sweepAnew(pass);
      yield* recheck(project);
    }
  }
  yield* inSlices([...new Set([...lap.renewed, ...grown])], (worker) => assess(project, worker));
  yield* relabel(pass);
}

/** Judges the new votes, before training has seen them. Returns the workers whose tallies have grown noticeably. */
function* judgeNew(pass: Pass): Work<Set<number>> {
  const { project } = pass;
  const { tasks, workers, unjudged, counters } = project;
  const { judged, reported } = tasks.columns;
  const grown = new Set<number>();
  const enter: Enter = (vote) => {
    const { task, worker } = vote;
    addTo(workers.current, vote);
    if (isSwept(project, task, worker)) addTo(workers.next, vote);
    if (workers.flushed.has(worker) && vote.place >= reported[task]) addTo(workers.flushed, vote);
    workers.touch(worker);
    if (hasGrown(project, worker)) grown.add(worker);
    notePartner(project, vote);
    return follow(project, vote);
  };
  yield* inSlices(unjudged.tasks, (task) => {
    tasks.changed(task);
    if (!tasks.isComparable(task) && tasks.votes.standing[task] < project.settings.minVotes) {
      // Nobody can be judged by it, and it cannot have settled, so it is not worth inferring.
      tasks.columns.settledOn[task] = NaN;
      return;
    }
    reconsider(pass, task, judge(pass, task, judged[task], enter));
    if (tasks.isComparable(task)) judged[task] = reported[task] = tasks.votes.lengthOf(task);
  });
  unjudged.empty((counters.lastJudged = counters.events));
  counters.isWorkerWaiting = false;
  return grown;
}
