// What is stored, in the fields in which input has it.
import type { Answer as Stored } from '../../answers/evidence.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Answer, Vote } from '../../messages/chunk.js';
import type { Project } from '../state/project.js';
import { ownSegmentOf, stands } from '../state/tasks/marks.js';
import { sidesOf } from '../steps/ranking/compare.js';
import { shownAt } from '../steps/reviews/shown.js';

/** The segment that the vote in a place named, and the answer that it was shown, where it has them. */
export function circumstancesOf(
  project: Project,
  task: number,
  place: number,
): Pick<Vote, 'segment' | 'shown'> {
  const { tasks, segments } = project;
  const marks = tasks.votes.marks(task, place);
  const shown = shownAt(project, task, place);
  const fields = shown && fieldsOf(project, nameOf(project, tasks.ids[task]), shown);
  return {
    ...(stands(marks) && ownSegmentOf(marks) >= 0 && { segment: segments.list[ownSegmentOf(marks)] }),
    ...(fields && { shown: fields.label ?? fields.winner ?? fields }),
  };
}

/** A task as input names it. */
export function nameOf({ items }: Project, id: string): Answer {
  if (!items) return { task: id };
  const [left, right, task = ''] = sidesOf(id)!;
  return { task, left, right };
}

export function fieldsOf({ kind }: Project, { left, right }: Answer, answer: Stored): AnswerFields {
  if (kind.ranking) return kind.ranking.fieldsOf(answer.code, left!, right!);
  if (kind.answers.fieldsOf) return kind.answers.fieldsOf(answer);
  const names = kind.answers.describe(answer);
  return names.length === 1 ? { label: names[0] } : { oneOf: names };
}
