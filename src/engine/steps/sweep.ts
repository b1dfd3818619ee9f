import { inSlices, type Work } from '../../messages/work.js';
import { isInformed, LEAST_TO_JUDGE } from '../../quality/skill.js';
import type { Project } from '../state/project.js';
import { assess } from './assess.js';
import { calibrate } from './audit.js';
import { addTo, judge } from './judge.js';
import type { Pass } from './pass.js';
import { revise } from './publish.js';
import { findRings, startFromCore, visitsOf } from './search.js';
import { reconsider } from './settle.js';

/** Events between searches for copying, as a share of the window's votes. */
const SEARCH_PACE = 0.6;
/** The window may outgrow its setting by this factor. */
const SLACK = 1.5;

export function isOverfull({ tasks, settings }: Project): boolean {
  return tasks.window.length > SLACK * settings.window;
}

/** The oldest tasks leave the window, with a last revision and a last judgement of their votes. */
export function* evict(pass: Pass): Work {
  const { tasks, workers, settings } = pass.project;
  const leaving = tasks.window.slice(0, tasks.window.length - settings.window);
  yield* inSlices(leaving, (task) => {
    const inference = judge(pass, task, tasks.columns.final[task], (vote) => {
      addTo(workers.past, vote);
      addTo(workers.next, vote);
      workers.touch(vote.worker);
    });
    reconsider(pass, task, inference);
    if (tasks.stale.has(task) && revise(pass, task, inference, true)) tasks.changed(task);
  });
  yield* tasks.forget(leaving.length);
}

/** The whole window. The workers' tallies are rebuilt, and their trust is set. */
export function* review(pass: Pass, isRepeat = false): Work {
  const { project } = pass;
  const { tasks, workers, counters, kind } = project;
  calibrate(pass);
  yield* inSlices(tasks.window, (task) => {
    reconsider(
      pass,
      task,
      judge(pass, task, tasks.columns.final[task], (vote) => addTo(workers.next, vote)),
    );
  });
  for (const worker of workers.all()) {
    workers.current.sums.copy(worker, workers.next.sums);
    workers.next.sums.copy(worker, workers.past.sums);
    workers.flushed.sums.clear(worker);
    workers.touch(worker, 'rejudged');
  }
  const votes = tasks.places + tasks.window.length;
  counters.nextSweep = counters.events + reviewInterval(votes);
  const skills = workers.ids.map((_, worker) =>
    workers.current.countOf(worker) < LEAST_TO_JUDGE / 2
      ? undefined
      : kind.judging.skillOf(workers.current.read(worker)),
  );
  const outside = kind.judging.shutOut?.({ skills, eachTask: visitsOf(project, tasks.window) });
  const informed = isInformed(skills);
  project.isConsensusSound = informed && !outside;
  if (!isRepeat && (outside || counters.events >= counters.nextSearch)) {
    counters.nextSearch = counters.events + Math.ceil(SEARCH_PACE * votes);
    const retrained =
      (yield* findRings(pass, tasks.window, (worker) => skills[worker], outside)) ||
      (!informed && (yield* startFromCore(pass, tasks.window, skills)));
    if (retrained) return yield* review(pass, true);
  }
  for (const worker of workers.all()) assess(project, worker);
}

/** Events between reviews: in step with the window's votes, which are a review's cost, and more as less changes. */
function reviewInterval(votes: number): number {
  return Math.ceil(Math.min(1_000_000, Math.max(0.5 * votes, 1.2 * (votes - 5000), 3 * (votes - 60_000))));
}
