// A vote that names no segment has its task's: the one that `tasks` gave, or else that of the task's cluster. It is kept
// in the vote's marks, so that weighing a vote never reads what its task is.
import { readingOf, type Reading } from '../../../learners/encoding/encoder.js';
import type { TaskContent } from '../../../messages/chunk.js';
import type { Project } from '../../state/project.js';
import { inheriting, ownSegmentOf, segmentOf, stands } from '../../state/tasks/marks.js';

/** The first places of a task that are asked for its segment. */
const MOST_ASKED = 8;

/** -1 when it has none. Its votes are asked first, which spares clustering it again. */
export function taskSegment(project: Project, task: number): number {
  const { tasks, segments } = project;
  if (tasks.contents.size === 0 || segments.list.length === 0) return -1;
  for (let place = 0; place < Math.min(MOST_ASKED, tasks.votes.lengthOf(task)); place++) {
    const marks = tasks.votes.marks(task, place);
    if (stands(marks) && ownSegmentOf(marks) < 0) return segmentOf(marks);
  }
  return segmentByContent(project, tasks.ids[task]);
}

/** -1 when it has none. */
export function segmentByContent(project: Project, id: string): number {
  const { tasks, segments, clusters } = project;
  const content = segments.list.length > 0 ? tasks.contents.get(id) : undefined;
  if (content?.segment) return segments.find(content.segment) ?? -1;
  const reading = content && clusters.partition && readingFor(project, id, content);
  return reading ? clusters.segmentOf(reading) : -1;
}

export function readingFor({ tasks }: Project, id: string, content: TaskContent): Reading | undefined {
  return readingOf(content, tasks.contents.featuresOf(id));
}

/** For a task whose content, or whose project's clusters, have changed. Says whether any vote's segment did. */
export function resegment(project: Project, task: number): boolean {
  const { tasks } = project;
  const { votes } = tasks;
  const segment = segmentByContent(project, tasks.ids[task]);
  let hasChanged = false;
  for (let place = 0; place < votes.lengthOf(task); place++) {
    const marks = inheriting(votes.marks(task, place), segment);
    if (marks === votes.marks(task, place)) continue;
    votes.mark(task, place, marks);
    hasChanged = true;
  }
  if (hasChanged) tasks.changed(task);
  return hasChanged;
}

/** After some fields of a task's content have changed. */
export function noteSegment(
  project: Project,
  id: string,
  { segment, text, tokens, features }: TaskContent,
): void {
  const { tasks, segments, clusters } = project;
  if (!project.subjects.areTasks || (segment ?? text ?? tokens ?? features) === undefined) return;
  if (segment) segments.indexOf(segment);
  tasks.peek(id, (task) => {
    if (tasks.votes.lengthOf(task) === 0) return;
    const hasChanged = resegment(project, task);
    if (tasks.columns.serial[task] < 0) return;
    clusters.counts.late += 1;
    if (hasChanged) tasks.stale.add(task);
    if (hasChanged && segment !== undefined) clusters.counts.hasLateSegments = true;
  });
}
