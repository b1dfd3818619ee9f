// All that a project learns, it learns here. Each step has a bounded share of work, so a round costs the same at any age.
import { inSlices, type Work } from '../../messages/work.js';
import type { Project } from '../state/project.js';
import { assess, hasGrown, relabel } from './assess.js';
import { addTo, follow, judge, type Enter } from './judge.js';
import type { Pass } from './pass.js';
import { notePartner, recheck, search } from './search.js';
import { reconsider } from './settle.js';
import { evict, isSwept, roomLeft, sweep, sweepAnew } from './sweep.js';
import { train, trainingWait } from './train.js';

/**
 * New votes are judged after this many events, however rare training has become, so a newcomer is found out as soon in
 * an old project as in a young one. They wait longer only if it would cost more than this many votes for each.
 */
const JUDGING = { events: 256, cost: 64 };

/** The fewest events before a round can be due. */
export function roundWait(project: Project): number {
  const { counters, unjudged } = project;
  const forJudging =
    Math.max(JUDGING.events, Math.ceil(unjudged.votes / JUDGING.cost)) +
    counters.lastJudged -
    counters.events;
  return Math.max(0, Math.min(forJudging, trainingWait(project), roomLeft(project) + 1));
}

export function* round(pass: Pass): Work {
  const { project } = pass;
  const grown = yield* judgeNew(pass);
  let lap = { renewed: [] as number[], hasEnded: false };
  if (trainingWait(project) === 0 || roomLeft(project) < 0) {
    yield* train(pass);
    if (roomLeft(project) < 0) yield* evict(pass);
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
  return grown;
}
