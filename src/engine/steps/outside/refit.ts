// The sources of outside evidence earn their weights anew.
import type { Work } from '../../../messages/work.js';
import type { Occasion } from '../../outside/source.js';
import type { Project } from '../../state/project.js';
import type { Pass } from '../pass.js';
import { judgeLone } from './lone-votes.js';

/** Between laps of the sweep, they do so when the tasks' content has changed by this share. */
const GROWTH = 0.2;

/** What a task is has changed. One that has no vote teaches nothing, unless votes have been coming too. */
export function noteChange({ counters, tasks }: Project, id: string): void {
  const isBusy = counters.events - counters.lastRefit >= GROWTH * counters.events;
  if (isBusy || tasks.peek(id, (task) => !tasks.isWaiting(task))) counters.newContents += 1;
}

/** What a task's votes count for has changed, with no event. */
export function noteVotes({ counters, tasks, outside }: Project, task: number): void {
  if (!outside.isActive) return;
  outside.features.noteChange(tasks.ids[task]);
  counters.newContents += 1;
}

export function noteErasure({ counters, tasks, outside }: Project): void {
  if (!outside.isActive) return;
  outside.features.noteErasure();
  counters.newContents = tasks.window.length + 1;
}

export function isRefitDue({ counters, tasks }: Project): boolean {
  return counters.newContents > GROWTH * tasks.window.length && counters.events > 0;
}

export function* refit(pass: Pass, occasion: Occasion): Work {
  const { outside, counters, tasks } = pass.project;
  for (const source of outside.sources)
    if (source.refit) yield* source.refit(pass.lookAnew().below(source), occasion);
  pass.lookAnew();
  yield* judgeLone(pass);
  counters.newContents = 0;
  counters.lastRefit = counters.events;
  counters.unvotedDue = tasks.count;
}
