import type { StepWatcher } from '../engine/aggregator.js';
import type { RejectReason } from '../messages/outcome.js';
import type { ProjectTotals } from '../messages/project-view.js';
import type { AlertRecord, LabelRecord, OutputRecord } from '../messages/records.js';

/** One committed chunk. */
export interface ChunkTally {
  project: string;
  votes: number;
  /** From the chunk's arrival (on Kafka, its record's timestamp) to the commit of its labels. */
  latencySeconds: number;
}

/** One durable transaction. */
export interface Commit {
  seconds: number;
  chunks: ChunkTally[];
  rejected: Partial<Record<RejectReason, number>>;
  /** Messages that seem to name a project in a place that is not read. */
  warnings: number;
}

/** As much of a published record as the metrics read. */
export type RecordSummary =
  Pick<LabelRecord, 'type' | 'status' | 'confidence'> | Pick<AlertRecord, 'type' | 'project' | 'kind'>;

export function summaryOf(record: OutputRecord): RecordSummary | undefined {
  if (record.type === 'label') return { type: 'label', status: record.status, confidence: record.confidence };
  return record.type === 'alert' ? { type: 'alert', project: record.project, kind: record.kind } : undefined;
}

/** What a service reports as it runs. `server/` turns it into metrics. */
export interface Observer {
  watchStep: StepWatcher;
  /** Called only after the commit is known to have succeeded. */
  committed(commit: Commit): void;
  /** Called after `committed`, for each label and alert of that commit. */
  published(summary: RecordSummary): void;
  /** A post was refused before it reached the input topic, so no commit will count it. */
  refused?(reason: RejectReason): void;
  /** A transaction failed, or its outcome is unknown. */
  commitFailed?(): void;
  /** A project's committed totals, or `undefined` once this instance no longer holds it. */
  project(project: string, totals: ProjectTotals | undefined): void;
  /** Input records not yet folded, or `undefined` once this instance no longer holds the partition. */
  lag(partition: number, records: number | undefined): void;
  /** The brokers last answered all of a partition's fetches at `time`, in epoch milliseconds. `undefined` as for `lag`. */
  fetched(partition: number, time: number | undefined): void;
  /** A partition was opened, or has committed, at `time`. `undefined` as for `lag`. */
  advanced(partition: number, time: number | undefined): void;
  /** The size of a store: one for each partition on Kafka, and partition 0 when embedded. */
  stateSize(partition: number, bytes: number | undefined): void;
  /** A store was opened or restored. */
  restored(seconds: number): void;
}
