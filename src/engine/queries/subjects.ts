import type { ListedTask, ListedVote, Page, PageRequest, TaskFilter } from '../../messages/lists.js';
import type { ExplainedVote, TaskOffer, TasksToCheck } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import type { Project } from '../state/project.js';
import { explain } from './explain.js';
import { labelRecord } from './label-record.js';
import { listTasks, taskVote } from './lists.js';
import { taskOpenings, type OwnOpenings } from './openings/openings.js';
import { reasonOf } from './reason.js';
import { auditedTasks } from './report.js';
import { nextTasks } from './routing.js';
import { tasksToCheck } from './to-check.js';

/** The queries whose answers depend on what a project's `Subjects` are. */
export interface SubjectQueries {
  label(id: string): LabelRecord | undefined;
  /** Both take one step for each subject, whether or not it has a label. */
  labels(): Iterable<LabelRecord | undefined>;
  eachLabelled(visit: (id: string) => void): Iterable<unknown>;
  list(filter: TaskFilter, page: PageRequest): Page<ListedTask>;
  voteAt: (task: number, place: number) => ListedVote;
  explain(id: string, withShifts: boolean): ExplainedVote[] | undefined;
  reason(id: string): string | null | undefined;
  next(limit: number, worker?: string): TaskOffer[];
  openings(): OwnOpenings;
  toCheck(limit: number): TasksToCheck;
  /** For each audit: whether the published labels bear it out. */
  verdicts(): Iterable<boolean>;
}

export function taskQueries(project: Project): SubjectQueries {
  const { tasks } = project;
  return {
    label: (id) => tasks.peek(id, (task) => labelRecord(project, task)),
    labels: () => tasks.visitAll((task) => labelRecord(project, task)),
    eachLabelled: (visit) => tasks.visitAll((task) => tasks.labels.statusOf(task) && visit(tasks.ids[task])),
    list: (filter, page) => listTasks(project, filter, page),
    voteAt: (task, place) => taskVote(project, task, place),
    explain: (id, withShifts) => tasks.peek(id, (task) => explain(project, task, withShifts)),
    reason: (id) => tasks.peek(id, (task) => reasonOf(project, task)),
    next: (limit, worker) => nextTasks(project, limit, worker),
    openings: () => taskOpenings(project),
    toCheck: (limit) => tasksToCheck(project, limit),
    verdicts: () => auditedTasks(project),
  };
}
