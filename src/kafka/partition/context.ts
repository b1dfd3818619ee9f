import type { SettingsInput } from '../../messages/settings.js';
import type { Decoder } from '../../formats/decoder.js';
import type { Encoder } from '../../formats/encoder.js';
import type { Log } from '../../service/log.js';
import type { Observer } from '../../service/observer.js';
import type { KafkaSettings } from '../settings.js';
import type { Tickets } from '../tickets.js';
import type { Topics } from '../topics/topics.js';
import type { Membership, Transport } from '../transport.js';
import type { ScratchStore } from './changelog/local-state.js';
import type { Origin } from './input/routed.js';

export interface Codecs {
  decoder: Decoder;
  encoder: Encoder;
}

/** Each partition decodes two topics and folds, all side by side. */
export const STAGES = ['votes', 'routed', 'fold'] as const;
export type Stage = (typeof STAGES)[number];

/** What an instance keeps on its own disk. */
export interface Scratch {
  openStore(): ScratchStore;
  /** Notes the record that a stage has in hand, or that it has none, in a way that outlives the process. */
  mark(partition: number, stage: Stage, record: Origin | undefined): void;
  close(): Promise<void>;
}

/** What the partitions of one instance share. */
export interface InstanceContext extends Codecs {
  kafka: KafkaSettings;
  settings?: SettingsInput;
  observer: Observer;
  log: Log;
  transport: Transport;
  membership: Membership;
  scratch: Scratch;
  tickets: Tickets;
  /** Looks at the topics afresh, since their limits and partition counts can change. */
  inspect(): Promise<Topics>;
}

/** What holds for one producer epoch of a partition, from a fence to the next error or handover. */
export interface PartitionContext extends InstanceContext {
  partition: number;
  topics: Topics;
  /** Aborts when the epoch is to end. A transaction under way is still finished. */
  signal: AbortSignal;
}
