// What is stored, in the fields in which input has it.
import type { Vote } from '../../messages/chunk.js';
import type { Project } from '../state/project.js';
import { ownSegmentOf, stands } from '../state/tasks/marks.js';
import { shownAt } from '../steps/reviews/shown.js';

/** The segment that the vote in a place named, and the answer that it was shown, where it has them. */
export function circumstancesOf(
  project: Project,
  task: number,
  place: number,
): Pick<Vote, 'segment' | 'shown'> {
  const { tasks, segments, subjects } = project;
  const marks = tasks.votes.marks(task, place);
  const shown = shownAt(project, task, place);
  const fields = shown && subjects.fieldsOf(tasks.ids[task], shown);
  return {
    ...(stands(marks) && ownSegmentOf(marks) >= 0 && { segment: segments.list[ownSegmentOf(marks)] }),
    ...(fields && { shown: fields.label ?? fields.winner ?? fields }),
  };
}
