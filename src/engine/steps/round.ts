// All that a project learns, it learns here. Each step has a bounded share of work, so a round costs the same at any age.
import { inSlices, type Work } from '../../messages/work.js';
import type { Project } from '../state/project.js';
import { assess, hasGrown, relabel } from './assess.js';
import { challenge } from './checks/challenge.js';
import { areRulesDue, fitRules } from './rules.js';
import { SEVERAL } from '../../quality/tasks/mix.js';
import { addTo, follow, judge, type Enter } from './judge.js';
import { sweepUnvoted } from './outside/unvoted.js';
import type { Pass } from './pass.js';
import { notePartner } from './checks/partners.js';
import { examineNext } from './checks/rings.js';
import { recheck, search } from './checks/search.js';
import { fitHabits } from './reviews/habits.js';
import { areClustersDue, recluster } from './segments/cluster.js';
import { reconsider } from './settle.js';
import { evict, isOverfull, isSwept, roomLeft, sweep, sweepAnew } from './sweep.js';
import { train, trainingWait } from './train.js';

/**
 * New votes are judged after this many events, however rare training has become, so a newcomer is found out as soon in
 * an old project as in a young one. They wait longer only if it would cost more than this many votes for each.
 */
const JUDGING = { events: 256, cost: 64 };

/** Tasks that are looked at for each event, while the labels of those with no vote are out of date. */
const UNVOTED_PACE = 4;

/** The fewest events before a round can be due. */
export function roundWait(project: Project): number {
  const { counters, unjudged } = project;
  const forJudging =
    Math.max(JUDGING.events, Math.ceil(unjudged.votes / JUDGING.cost)) +
    counters.lastJudged -
    counters.events;
  return Math.max(0, Math.min(forJudging, trainingWait(project), roomLeft(project) + 1));
}

/** With `isResegmented`, many votes have just been given new segments. */
export function* round(pass: Pass, isResegmented = false): Work {
  const { project } = pass;
  const events = project.counters.events - project.counters.lastJudged;
  pass.lookAnew();
  yield* fitHabits(project);
  const grown = yield* judgeNew(pass);
  // A ring is looked for first, so that training does not take it for experts.
  let isOverturned = yield* examineNext(pass);
  let renewed: number[] = [];
  if (trainingWait(project) === 0 || isOverfull(project)) {
    yield* train(pass);
    pass.lookAnew();
    if (isOverfull(project)) yield* evict(pass);
    isOverturned ||= yield* challenge(pass);
    if (!isOverturned) {
      yield* fitRules(pass);
      const lap = yield* sweep(pass);
      renewed = lap.renewed;
      isOverturned = yield* search(pass, lap.hasEnded);
    }
  }
  if (isOverturned) {
    yield* fitRules(pass);
    renewed = yield* sweepAnew(pass);
    yield* recheck(project);
  }
  if (isResegmented || (areClustersDue(project) && (yield* recluster(pass))))
    renewed = yield* sweepAnew(pass);
  const assessed = [...new Set([...renewed, ...grown])];
  yield* inSlices(assessed, (worker) => assess(project, worker));
  if (areRulesDue(project, assessed)) yield* fitRules(pass);
  pass.lookAnew();
  yield* relabel(pass);
  if (!pass.options.quiet) yield* sweepUnvoted(pass, UNVOTED_PACE * events, false);
}

/** Judges the new votes, before training has seen them. Returns the workers whose tallies have grown noticeably. */
function* judgeNew(pass: Pass): Work<Set<number>> {
  const { project } = pass;
  const { tasks, workers, unjudged, counters } = project;
  const { areTasks } = project.subjects;
  const { judged, reported } = tasks.columns;
  const grown = new Set<number>();
  yield* inSlices(unjudged.tasks, (task) => noteMix(project, task));
  counters.isShifted = counters.mix.isShifted();
  const enter: Enter = (vote) => {
    const { task, worker } = vote;
    addTo(workers.current, vote);
    if (isSwept(project, task, worker)) addTo(workers.next, vote);
    if (workers.flushed.has(worker) && vote.place >= reported[task]) addTo(workers.flushed, vote);
    workers.touch(worker);
    if (hasGrown(project, vote)) grown.add(worker);
    notePartner(project, vote);
    // In a shifted stream the order has chosen a worker's latest votes, and they say nothing of a change in them.
    return !counters.isShifted && follow(project, vote);
  };
  yield* tasks.each(unjudged.tasks, (task) => {
    tasks.changed(task);
    // Nobody can be judged by it, and it cannot have settled, so it is not worth inferring.
    if (areTasks && !tasks.isComparable(task) && tasks.votes.standing[task] < project.settings.minVotes)
      return;
    reconsider(pass, task, judge(pass, task, judged[task], enter));
    if (tasks.isComparable(task)) judged[task] = reported[task] = tasks.votes.lengthOf(task);
  });
  unjudged.empty((counters.lastJudged = counters.events));
  return grown;
}

/** Boyer and Moore's vote finds the commonest of the task's new answers. */
function noteMix({ tasks: { votes, columns }, counters }: Project, task: number): void {
  const first = columns.judged[task];
  const length = votes.lengthOf(task);
  let commonest = NaN;
  for (let place = first, lead = 0; place < length; place++) {
    const code = votes.code(task, place);
    if (Number.isNaN(code)) continue;
    if (lead === 0) commonest = code;
    lead += code === commonest ? 1 : -1;
  }
  if (!Number.isNaN(commonest))
    counters.mix.add(commonest, length - first > 1 ? SEVERAL : votes.worker(task, first));
}
