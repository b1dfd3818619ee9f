import type { TaskItem } from '../../../messages/chunk.js';
import { TOO_MANY_SEGMENTS } from '../../../messages/limits.js';
import type { Rejection } from '../../../messages/outcome.js';
import type { Project } from '../../state/project.js';
import { noteChange } from './refit.js';
import { noteSegment } from '../segments/inherit.js';

/** Takes what a subject is. That is no event, and the task enters the window only with its first vote. */
export function register(project: Project, { task: id, ...fields }: TaskItem): Rejection | undefined {
  const { tasks, subjects, outside, kind } = project;
  const rejection = outside.refuse(id, fields);
  if (rejection) return rejection;
  if (fields.segment && !project.segments.hasRoomFor(fields.segment)) return TOO_MANY_SEGMENTS;
  const refusal = subjects.register(id);
  if (refusal) return refusal;
  const before = tasks.contents.get(id);
  if (!tasks.contents.add(id, fields)) return undefined;
  noteChange(project, id);
  noteSegment(project, id, fields);
  outside.noteContent(id, { ...before, ...fields }, before);
  if (kind.readsContent) tasks.peek(id, (task) => tasks.columns.serial[task] >= 0 && tasks.stale.add(task));
  return undefined;
}
