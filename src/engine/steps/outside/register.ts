import type { TaskItem } from '../../../messages/chunk.js';
import type { Rejection } from '../../../messages/outcome.js';
import type { Project } from '../../state/project.js';

/** Takes what a task is. That is no event, and the task enters the window only with its first vote. */
export function register(project: Project, { task: id, ...fields }: TaskItem): Rejection | undefined {
  const { tasks, outside, counters, kind } = project;
  const rejection = outside.refuse(id, fields);
  if (rejection) return rejection;
  const before = tasks.contents.get(id);
  if (!tasks.contents.add(id, fields)) return undefined;
  tasks.register(id);
  counters.newContents += 1;
  outside.noteContent(id, { ...before, ...fields }, before);
  if (kind.readsContent) tasks.peek(id, (task) => tasks.columns.serial[task] >= 0 && tasks.stale.add(task));
  return undefined;
}
