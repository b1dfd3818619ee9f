import type { ExplainedVote, TaskOffer, TasksToCheck } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import type { Items } from '../state/items.js';
import type { Project } from '../state/project.js';
import { explain } from './explain.js';
import { labelRecord } from './label-record.js';
import { explainItem, itemRecord, nextPairs, pairsToCheck } from './ranking.js';
import { reasonOf } from './reason.js';
import { nextTasks } from './routing.js';
import { tasksToCheck } from './to-check.js';

/** What a project's labels are of: its tasks, or the items that they compare. */
export interface Subjects {
  label(id: string): LabelRecord | undefined;
  /** Both take one step for each subject, whether or not it has a label. */
  labels(): Iterable<LabelRecord | undefined>;
  eachLabelled(visit: (id: string) => void): Iterable<unknown>;
  explain(id: string, withShifts: boolean): ExplainedVote[] | undefined;
  reason(id: string): string | null | undefined;
  next(limit: number, worker?: string): TaskOffer[];
  toCheck(limit: number): TasksToCheck;
}

export function subjectsOf(project: Project): Subjects {
  return project.items ? ofItems(project, project.items) : ofTasks(project);
}

function ofTasks(project: Project): Subjects {
  const { tasks } = project;
  return {
    label: (id) => tasks.peek(id, (task) => labelRecord(project, task)),
    labels: () => tasks.visitAll((task) => labelRecord(project, task)),
    eachLabelled: (visit) => tasks.visitAll((task) => tasks.labels.statusOf(task) && visit(tasks.ids[task])),
    explain: (id, withShifts) => tasks.peek(id, (task) => explain(project, task, withShifts)),
    reason: (id) => tasks.peek(id, (task) => reasonOf(project, task)),
    next: (limit, worker) => nextTasks(project, limit, worker),
    toCheck: (limit) => tasksToCheck(project, limit),
  };
}

function ofItems(project: Project, items: Items): Subjects {
  function* each<T>(look: (item: number) => T): Iterable<T> {
    for (let item = 0; item < items.ids.length; item++) yield look(item);
  }
  const label = (id: string): LabelRecord | undefined => itemRecord(project, items, items.indexOf(id));
  return {
    label,
    labels: () => each((item) => itemRecord(project, items, item)),
    eachLabelled: (visit) => each((item) => items.labels.statusOf(item) && visit(items.ids[item])),
    explain: (id, withShifts) => explainItem(project, items, items.indexOf(id), withShifts),
    reason: (id) => label(id) && null,
    next: (limit, worker) => nextPairs(project, items, limit, worker),
    toCheck: (limit) => pairsToCheck(project, items, limit),
  };
}
