import type { Page, PageRequest } from '../../messages/lists.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelStatus } from '../../messages/records.js';
import { spansOfTags } from '../../answers/spans/written.js';
import { briefOf } from '../answers/brief.js';
import { aboutOf } from '../answers/details.js';

export const WORK_ROWS = 20;

export interface WorkQuery {
  worker: string;
  /** Only the votes that differ from their task's label. */
  differing: boolean;
}

/** One vote of a worker, in a few words. */
export interface WorkRow {
  task: string;
  /** The two items of a comparison, which have pages where it has none. */
  items?: string[];
  about?: string;
  /** Null for an abstention. */
  answer: string | null;
  label: string | null;
  status: LabelStatus | null;
  agrees: boolean | null;
}

export interface WorkPage {
  items: WorkRow[];
  /** The cursor of the next page. */
  next: string | null;
}

export function workOf(
  view: ProjectView,
  { worker, differing }: WorkQuery,
  request: PageRequest,
): Page<WorkRow> {
  const page = view.listVotes(worker, differing ? { agrees: false } : {}, request);
  const rows = (page?.items ?? []).map(
    ({ task, answer, given, abstained, label, status, agrees }): WorkRow => {
      const items = given?.left === undefined ? undefined : [given.left, given.right!];
      const record = items ? undefined : view.label(task);
      const brief = given && briefOf(given.tags ? { spans: spansOfTags(given.tags) } : given);
      return {
        task,
        items,
        about: aboutOf(view, task),
        answer: abstained ? null : (brief ?? answer.join(' or ')),
        label: (record && briefOf(record)) ?? label,
        status,
        agrees,
      };
    },
  );
  return { items: rows, next: page?.next ?? null };
}
