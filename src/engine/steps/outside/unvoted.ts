// Tasks that wait for their first vote are not in the window, so the sweep does not reach them.
import { inSlices, SLICE, type Work } from '../../../messages/work.js';
import { infer } from '../infer.js';
import type { Pass } from '../pass.js';
import { revise } from '../publish.js';
import { stands } from '../settle.js';

/** Brings the labels of up to `most` more tasks up to date. Unless `exact`, only where more than the confidence has changed. */
export function* sweepUnvoted(pass: Pass, most: number, exact: boolean): Work {
  const { project } = pass;
  const { tasks, counters, outside } = project;
  if (counters.inferred === 0 && (tasks.waiting === 0 || !outside.isActive)) return;
  // It goes on where it stopped, so that the last tasks have their turn however often the weights change.
  const ids: string[] = [];
  for (const wanted = Math.min(most, counters.unvotedDue); ids.length < wanted;) {
    counters.nextUnvoted %= tasks.count;
    for (const id of tasks.idsFrom(counters.nextUnvoted)) {
      counters.nextUnvoted += 1;
      if (ids.push(id) === wanted) break;
      if (ids.length % SLICE === 0) yield;
    }
  }
  counters.unvotedDue -= ids.length;
  yield* inSlices(
    ids,
    (id) =>
      tasks.peek(id, (task) => {
        if (!tasks.isWaiting(task) && !tasks.labels.isInferred(task)) return;
        const inference = infer(project, task, pass.inference);
        if (exact || !stands(pass, task, inference)) revise(pass, task, inference, !exact);
      }),
    32,
  );
}
