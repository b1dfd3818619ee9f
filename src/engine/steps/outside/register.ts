import type { TaskItem } from '../../../messages/chunk.js';
import { TOO_MANY_SEGMENTS } from '../../../messages/limits.js';
import type { Rejection } from '../../../messages/outcome.js';
import type { Project } from '../../state/project.js';
import { noteChange } from './refit.js';
import { TOO_MANY } from '../ranking/compare.js';
import { noteSegment } from '../segments/inherit.js';

/** Takes what a task is. That is no event, and the task enters the window only with its first vote. */
export function register(project: Project, { task: id, ...fields }: TaskItem): Rejection | undefined {
  const { tasks, items, outside, kind } = project;
  const rejection = outside.refuse(id, fields);
  if (rejection) return rejection;
  if (fields.segment && !project.segments.hasRoomFor(fields.segment)) return TOO_MANY_SEGMENTS;
  // In a ranking, what is registered is an item, and the tasks are its comparisons.
  if (items && !items.register(id)) return TOO_MANY;
  const before = tasks.contents.get(id);
  if (!tasks.contents.add(id, fields)) return undefined;
  if (!items) tasks.register(id);
  noteChange(project, id);
  noteSegment(project, id, fields);
  outside.noteContent(id, { ...before, ...fields }, before);
  if (kind.readsContent) tasks.peek(id, (task) => tasks.columns.serial[task] >= 0 && tasks.stale.add(task));
  return undefined;
}
