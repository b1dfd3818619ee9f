import type { LabelRecord } from '../../messages/records.js';
import { listRows } from '../queries/lists.js';
import type { SubjectQueries } from '../queries/subjects.js';
import type { Project } from '../state/project.js';
import { auditedPairs, comparisonVote, explainItem, itemRecord } from './describe.js';
import { nextPairs, pairsToCheck } from './offers.js';
import { pairOpenings } from './openings.js';
import { RankedItems } from './ranked-items.js';

/** None unless the project ranks items. */
export function itemQueries(project: Project): SubjectQueries | undefined {
  if (!(project.subjects instanceof RankedItems)) return undefined;
  const { items } = project.subjects;
  function* each<T>(look: (item: number) => T): Iterable<T> {
    for (let item = 0; item < items.ids.length; item++) yield look(item);
  }
  const recordOf = (item: number | undefined): LabelRecord | undefined => itemRecord(project, items, item);
  return {
    label: (id) => recordOf(items.indexOf(id)),
    labels: () => each(recordOf),
    eachLabelled: (visit) => each((item) => items.labels.statusOf(item) && visit(items.ids[item])),
    list: (filter, page) => listRows(project, items, recordOf, filter, page),
    voteAt: (task, place) => comparisonVote(project, items, task, place),
    explain: (id, withShifts) => explainItem(project, items, items.indexOf(id), withShifts),
    reason: (id) => recordOf(items.indexOf(id)) && null,
    next: (limit, worker) => nextPairs(project, items, limit, worker),
    openings: () => pairOpenings(project, items),
    toCheck: (limit) => pairsToCheck(project, items, limit),
    verdicts: () => auditedPairs(project, items),
  };
}
