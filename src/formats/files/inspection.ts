// What `bila inspect` and the dashboard both say of a reading.
import type { Chunk } from '../../messages/chunk.js';
import { listed, quote } from '../../messages/wording.js';
import { classesOf } from '../layouts/answers/answer-text.js';
import { groupedBy } from '../counting.js';
import type { FileReport } from './file-report.js';

/** Past this, labels are plainly not classes, and are no longer counted one by one. */
const MOST_LABELS = 10_000;

export interface Counts {
  tasks: Set<string>;
  /** Those that comparisons are of. */
  items: Set<string>;
  workers: Set<string>;
  labels: Map<string, number>;
  votes: number;
}

/** Adds the votes of a chunk to the counts of its project. */
export function count({ project, votes }: Chunk, projects: Map<string, Counts>): void {
  if (!votes) return;
  const counts: Counts = projects.get(project) ?? {
    tasks: new Set(),
    items: new Set(),
    workers: new Set(),
    labels: new Map(),
    votes: 0,
  };
  projects.set(project, counts);
  counts.votes += votes.length;
  for (const vote of votes) {
    if (vote.task !== '') counts.tasks.add(vote.task);
    for (const item of [vote.left, vote.right]) if (item !== undefined) counts.items.add(item);
    counts.workers.add(vote.worker);
    for (const label of classesOf(vote)) {
      if (counts.labels.size < MOST_LABELS || counts.labels.has(label))
        counts.labels.set(label, (counts.labels.get(label) ?? 0) + 1);
    }
  }
}

/** A file's layout, and then each role with the columns that have it. */
export function rowsOf(report: FileReport): string[][] {
  const roles = groupedBy([...report.roles], ([, role]) => role).map((columns) => [
    columns[0][1],
    listed(
      columns.map(([name]) => quote(name)),
      12,
    ),
  ]);
  const unusedLast = roles.toSorted(
    (first, second) => Number(first[0] === 'not used') - Number(second[0] === 'not used'),
  );
  return [['layout', report.shape], ...report.madeUp, ...unusedLast];
}
