// Which tasks a person should look at next.
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import type { Settings } from '../../messages/settings.js';
import { Lowest } from '../tables/lowest.js';
import { type Queue, type QueueName, type Reason, REASONS } from './reasons.js';

/** The tasks of each reason that are kept, and those of an audit. The page asks again when it has run out. */
const KEPT = 500;

export function reasonOf(record: LabelRecord, { targetConfidence, minVotes }: Settings): Reason | undefined {
  const { status, confidence, votes, contradicted } = record;
  if (status === 'gold') return undefined;
  if (contradicted) return 'contradicted';
  if (status === 'exhausted') return 'exhausted';
  if (status === 'settled' || confidence >= targetConfidence) return undefined;
  return votes >= Math.max(2, minVotes) ? 'disputed' : 'early';
}

export interface Doubtful {
  task: string;
  confidence: number;
  reason: Reason | undefined;
}

/** A ranking's labels are of items, and its right answers are of comparisons. */
export function* doubtfulIn(view: ProjectView): Iterable<Doubtful> {
  const { settings } = view;
  if (settings.answer !== 'pair') {
    for (const record of view.labels())
      yield { task: record.task, confidence: record.confidence, reason: reasonOf(record, settings) };
    return;
  }
  const { audit, gold } = view.tasksToCheck(2 * KEPT);
  for (const { task, confidence } of [...gold, ...audit])
    yield { task, confidence, reason: confidence < settings.targetConfidence ? 'disputed' : undefined };
}

/** The least sure tasks of each reason. */
export class ReviewQueue {
  readonly #kept = new Map(
    REASONS.map((reason) => [reason, new Lowest<Doubtful>(KEPT, ({ confidence }) => confidence)]),
  );

  add(task: Doubtful): void {
    if (task.reason) this.#kept.get(task.reason)!.add(task);
  }

  result(): (name: Exclude<QueueName, 'audit'>) => Queue {
    const lists = [...this.#kept].map(([reason, kept]) => ({
      reason,
      size: kept.seen,
      tasks: kept.result(),
    }));
    return (name) => ({
      tasks: lists
        .filter(({ reason }) => name === 'review' || name === reason)
        .flatMap(({ tasks }) => tasks.map(({ task }) => task))
        .slice(0, KEPT),
      waiting: Object.fromEntries(lists.map(({ reason, size }) => [reason, size])) as Queue['waiting'],
    });
  }
}

/** Ids alone, in the sample's own order, which says nothing of their labels. */
export function auditQueue(view: ProjectView): Queue {
  return { tasks: view.tasksToCheck(KEPT).audit.map(({ task }) => task), audits: view.report().audits };
}
