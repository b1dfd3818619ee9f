// The sources of outside evidence earn their weights anew.
import type { Work } from '../../../messages/work.js';
import type { Project } from '../../state/project.js';
import type { Pass } from '../pass.js';
import { judgeLone } from './lone-votes.js';

/** Between laps of the sweep, they do so when the tasks' content has changed by this share. */
const GROWTH = 0.2;

export function isRefitDue({ counters, tasks }: Project): boolean {
  return counters.newContents > GROWTH * tasks.window.length && counters.votes > 0;
}

export function* refit(pass: Pass, isRoutine = false): Work {
  const { outside, counters } = pass.project;
  for (const source of outside.sources)
    if (source.refit) yield* source.refit(pass.lookAnew().below(source), isRoutine);
  pass.lookAnew();
  yield* judgeLone(pass);
  counters.newContents = 0;
  // The labels of the tasks that wait for a vote are looked at again, from the first.
  counters.nextUnvoted = 0;
}
