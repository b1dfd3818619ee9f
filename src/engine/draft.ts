import type { Folded, Rejection } from '../messages/outcome.js';
import { keyOf, type OutputRecord, type RecordKey } from '../messages/records.js';

/** An outcome while its chunk is folded. */
export class Draft {
  readonly removed: RecordKey[] = [];
  readonly rejected: Rejection[] = [];
  readonly records: (OutputRecord | (() => OutputRecord))[] = [];
  accepted = 0;

  finish(): Folded {
    const { removed, rejected, accepted } = this;
    const revisions = this.records.map((given) => {
      const record = typeof given === 'function' ? given : (): OutputRecord => given;
      return {
        get key(): RecordKey {
          return keyOf(record());
        },
        record,
      };
    });
    return { removed, revisions, rejected, accepted };
  }
}
