// A service in another process, as `bila produce` and `bila consume` see it: through Kafka, or over HTTP.
import type { Rejection } from '../../messages/outcome.js';
import type { OutputRecord, RecordKey } from '../../messages/records.js';
import type { Encoder } from '../../formats/encoder.js';
import type { RejectedRecord } from '../../formats/rejected.js';

export const RECORD_TYPES = ['label', 'worker', 'alert', 'rejected'] as const;
export type RecordType = (typeof RECORD_TYPES)[number];

/** What became of one message. Unless it is refused or too large, it is durable. */
export type Delivery = { rejected: Rejection[] } | { refused: Rejection } | { tooLarge: true };

/** Where chunks go in. */
export interface Producer {
  /** For the user: a topic or a URL. */
  readonly name: string;
  readonly encoder: Encoder;
  /** The size to keep messages under. */
  readonly maxBytes: number;
  send(project: string, message: Buffer): Promise<Delivery>;
  /** Resolves once the service has published the results of all that was sent. */
  sync?(): Promise<void>;
  close(): Promise<void>;
}

/** A published record, or word that a key no longer has one. */
export type Entry = OutputRecord | RejectedRecord | { type: 'removed'; key: RecordKey };

export interface Selection {
  types: readonly RecordType[];
  project?: string;
  /** False stops after what had been published at the start. */
  follow: boolean;
}

export function isSelected(entry: Entry, { types, project }: Selection): boolean {
  const [type, owner] = entry.type === 'removed' ? entry.key : [entry.type, entry.project];
  return types.includes(type) && (project === undefined || project === owner);
}
