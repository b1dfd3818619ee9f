import type { OutputRecord, RecordKey } from './records.js';

export const REJECT_REASONS = ['undecodable', 'invalid', 'unknown_class', 'limit', 'settings'] as const;
export type RejectReason = (typeof REJECT_REASONS)[number];

/** The lists of a chunk whose items are rejected one by one. */
export type ChunkList = 'workers' | 'tasks' | 'gold' | 'votes' | 'audits' | 'predictions';

/** Input that did not count. With a `list` and an `index` it is one item; the rest of its chunk counted. */
export interface Rejection {
  reason: RejectReason;
  message: string;
  list?: ChunkList;
  index?: number;
}

/** What one chunk did. */
export interface Outcome {
  /** Keys that no longer have a value. They apply before `records`. */
  removed: RecordKey[];
  readonly records: OutputRecord[];
  rejected: Rejection[];
  /** How many of the chunk's votes were taken, repeats and replacements included. */
  accepted: number;
}

/** The new value under a key. It is fixed when it is made, and its record is built only for a reader. */
export interface Revision {
  readonly key: RecordKey;
  /** Builds the record anew at each call. */
  record(): OutputRecord;
}

/** An outcome whose records have not been built. */
export interface Folded extends Omit<Outcome, 'records'> {
  revisions: Revision[];
}

export function nothingFolded(rejected: Rejection[] = []): Folded {
  return { removed: [], revisions: [], rejected, accepted: 0 };
}

export function outcomeOf({ removed, revisions, rejected, accepted }: Folded): Outcome {
  let built: OutputRecord[] | undefined;
  return {
    removed,
    get records(): OutputRecord[] {
      return (built ??= revisions.map((revision) => revision.record()));
    },
    rejected,
    accepted,
  };
}
