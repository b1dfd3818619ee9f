import type { CheckedMessage } from '../formats/stream/check-message.js';
import type { Folded, Rejection } from '../messages/outcome.js';
import type { ProjectView } from '../messages/project-view.js';
import type { Work } from '../messages/work.js';
import type { Snapshot } from '../store/snapshots.js';
import type { Assignment } from './assignments/assignment.js';

/** What became of a chunk that was submitted. */
export interface Receipt {
  /** Votes taken. On Kafka: votes written to the input topic, which the engine may still reject. */
  accepted: number;
  rejected: Rejection[];
  /** What counted, but probably not as its sender meant. Absent if there is nothing to say. */
  warnings?: string[];
}

/** The receipt of a message, from those of its parts. */
export function receiptOf(parts: Receipt[]): Receipt {
  if (parts.length === 1) return parts[0];
  const warnings = parts.flatMap(({ warnings = [] }) => warnings);
  return {
    ...(warnings.length > 0 && { warnings }),
    accepted: parts.reduce((sum, { accepted }) => sum + accepted, 0),
    rejected: parts.flatMap(({ rejected }) => rejected).sort((a, b) => (a.index ?? -1) - (b.index ?? -1)),
  };
}

/** What one commit published. */
export type Published = Pick<Folded, 'removed' | 'revisions'>;

/** What became of a chunk whose sender waited for it. */
export interface Counted extends Receipt {
  /** What it changed, as its commit published that. Absent if the chunk is durable but was not seen to count in time. */
  changed?: Published;
}

/** What became of a message, from what became of its parts. */
export function countedOf(parts: Counted[]): Counted {
  const all = parts.flatMap(({ changed }) => changed ?? []);
  const changed =
    all.length === parts.length
      ? {
          removed: all.flatMap(({ removed }) => removed),
          revisions: all.flatMap(({ revisions }) => revisions),
        }
      : undefined;
  return { ...receiptOf(parts), changed };
}

/** Sees a whole message as decoded, before any of it is written. What it throws refuses that message alone. */
export type Admit = (checked: CheckedMessage) => void;

/** Has the instance at `url` count a message. */
export type Delegate = (url: string, message: Uint8Array) => Promise<Counted>;

/** A worker asks for up to `limit` tasks, to hold for `seconds`. */
export interface WorkRequest {
  worker: string;
  limit: number;
  seconds: number;
}

/** A running service, on Kafka or embedded, as the HTTP server and the commands see it. */
export interface Service {
  /** False while state is being restored, and while the service is stopping. */
  ready(): boolean;
  /** For a service that takes posts before it is ready, as on Kafka, where they need no state. */
  takesPosts?(): boolean;
  /** Takes one message, in JSON or Avro, and resolves once it is durable. Throws `BusyError` or `StorageError`. */
  submit(message: Uint8Array, admit?: Admit): Promise<Receipt>;
  /**
   * `submit`, but it resolves once the message has counted. If another instance holds its project, it writes nothing and
   * throws `NotOwnerError`. Of a message for several projects, each part that is another's goes to `delegate`.
   */
  count(message: Uint8Array, delegate: Delegate, admit?: Admit): Promise<Counted>;
  /** Runs `query` on committed state. Throws `BusyError` or `NotOwnerError`. */
  read<T>(project: string, query: (view: ProjectView | undefined) => T): Promise<T>;
  /** Leases work to a worker. None if there is no such project. Throws `BusyError` or `NotOwnerError`. */
  assign(project: string, request: WorkRequest): Promise<Assignment[] | undefined>;
  /** The projects that this instance holds. */
  projects(): Promise<string[]>;
  /** The base URLs of the other instances that hold partitions. */
  peers?(): Promise<string[]>;
  /** Runs `listener` after each commit, until the result is called. On Kafka, the topics do this job. */
  subscribe?(listener: (published: Published) => Work): () => void;
  /** The embedded service's state as of its last commit. Undefined while another is in use. Throws `StorageError`. */
  snapshot?(): Promise<Snapshot | undefined>;
  /** Finishes the batch in hand, and lets go of everything. */
  stop(): Promise<void>;
  /** Resolves after `stop`. Rejects if the service cannot go on. */
  readonly done: Promise<void>;
}

/** The queue is full, or state is being restored. The caller should try again soon. */
export class BusyError extends Error {
  override readonly name = 'BusyError';
}

/** The state could not be written, as on a full disk. The message did not count. */
export class StorageError extends Error {
  override readonly name = 'StorageError';
}

/** Another instance holds the project. */
export class NotOwnerError extends Error {
  override readonly name = 'NotOwnerError';

  constructor(
    message: string,
    /** That instance's base URL. */
    readonly url: string,
  ) {
    super(message);
  }
}
