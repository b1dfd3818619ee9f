import { StopError } from '../messages/errors.js';
import type { ProjectView } from '../messages/project-view.js';
import type { Work } from '../messages/work.js';
import { Decoder } from '../formats/decoder.js';
import { partsOf } from '../formats/stream/check-message.js';
import { assignInTurns } from '../service/assignments/dispatchers.js';
import type { Assignment } from '../service/assignments/assignment.js';
import { type Batch, Fold, type FoldOptions, type Message } from '../service/fold.js';
import { drive, each } from '../service/scheduler.js';
import { Serial } from '../service/serial.js';
import {
  type Admit,
  BusyError,
  type Counted,
  countedOf,
  type Delegate,
  type Published,
  type Receipt,
  receiptOf,
  type Service,
  StorageError,
  type WorkRequest,
} from '../service/service.js';
import type { DiskStore } from '../store/disk-store.js';
import type { Snapshot } from '../store/snapshots.js';
import { MessageQueue, type PendingMessage, type Posted } from './queue.js';

export interface EmbeddedOptions extends FoldOptions {
  /** The service closes it when it stops. */
  store: DiskStore;
  requireProject?: boolean;
}

export interface EmbeddedService extends Service {
  subscribe(listener: (published: Published) => Work): () => void;
}

/** Queries wait while a batch is folded, so it takes no further message after this long. */
const BATCH_MS = 200;

/** Resolves once the stored projects are open. */
export async function startEmbeddedService(options: EmbeddedOptions): Promise<EmbeddedService> {
  const { store, observer } = options;
  const began = performance.now();
  try {
    const fold = new Fold(options);
    await drive(fold.announce());
    observer.restored((performance.now() - began) / 1000);
    observer.stateSize(0, store.size());
    observer.lag(0, 0);
    observer.advanced(0, Date.now());
    return new Embedded(options, fold);
  } catch (error) {
    await store.close();
    throw error;
  }
}

/**
 * Messages that arrive during one commit share the next. Batches and queries take turns in one queue,
 * so a query can only ever run on committed state.
 */
class Embedded implements EmbeddedService {
  readonly done: Promise<void>;
  readonly #options: EmbeddedOptions;
  readonly #decoder: Decoder;
  readonly #serial = new Serial();
  readonly #queue = new MessageQueue();
  readonly #listeners = new Set<(published: Published) => Work>();
  #fold: Fold;
  #stopping = false;

  constructor(options: EmbeddedOptions, fold: Fold) {
    this.#options = options;
    this.#decoder = new Decoder({ drive, requireProject: options.requireProject });
    this.#fold = fold;
    this.done = this.#run();
    // `stop` reports the failure too, so a caller need not watch both.
    this.done.catch(() => {});
  }

  ready(): boolean {
    return !this.#stopping;
  }

  async submit(bytes: Uint8Array, admit?: Admit): Promise<Receipt> {
    return receiptOf(await this.#enqueue({ bytes, admit, isAwaited: false }));
  }

  async count(bytes: Uint8Array, _: Delegate, admit?: Admit): Promise<Counted> {
    return countedOf(await this.#enqueue({ bytes, admit, isAwaited: true }));
  }

  read<T>(project: string, query: (view: ProjectView | undefined) => T): Promise<T> {
    return this.#ask(() => query(this.#fold.view(project)));
  }

  assign(project: string, request: WorkRequest): Promise<Assignment[] | undefined> {
    return assignInTurns(request, (turn) => this.#ask(() => turn(this.#fold.dispatcher(project))));
  }

  projects(): Promise<string[]> {
    return this.#ask(() => this.#fold.names());
  }

  subscribe(listener: (published: Published) => Work): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  async snapshot(): Promise<Snapshot | undefined> {
    this.#requireRunning();
    return this.#options.store.snapshot().catch((cause: Error) => {
      throw new StorageError(`The state could not be copied: ${cause.message}.`, { cause });
    });
  }

  stop(): Promise<void> {
    this.#stopping = true;
    this.#queue.close();
    return this.done;
  }

  #enqueue(message: Posted): Promise<Counted[]> {
    this.#requireRunning();
    const receipts = this.#queue.add(message);
    this.#options.observer.lag(0, this.#queue.size);
    return receipts;
  }

  #ask<T>(question: () => T): Promise<T> {
    return this.#serial.run(() => {
      this.#requireRunning();
      return question();
    });
  }

  #requireRunning(): void {
    if (this.#stopping) throw new BusyError('The service is stopping.');
  }

  async #run(): Promise<void> {
    let pending: PendingMessage[] = [];
    try {
      for await (pending of this.#queue.batches()) await this.#take(pending);
    } catch (error) {
      this.#stopping = true;
      for (const message of [...pending, ...this.#queue.drain()]) message.reject(error);
      throw error;
    } finally {
      await this.#options.store.close();
    }
  }

  /** Answers each of `pending`, in as few commits as time allows. */
  async #take(pending: PendingMessage[]): Promise<void> {
    // Each is in parts, one for each of its projects.
    const messages: Message[][] = [];
    while (messages.length < pending.length) {
      const { bytes, arrived, isAwaited, admit } = pending[messages.length];
      const checked = await this.#decoder.chunk(bytes);
      try {
        admit?.(checked);
        messages.push(partsOf(checked).map((part) => ({ ...part, arrived, isAwaited })));
      } catch (refusal) {
        pending.splice(messages.length, 1)[0].reject(refusal);
      }
    }
    this.#options.observer.lag(0, pending.length + this.#queue.size);
    let most = Infinity;
    while (pending.length > 0) {
      const result = await this.#serial.run(() => this.#transact(messages.slice(0, most), pending));
      if (result instanceof Error && Math.min(most, pending.length) > 1) {
        // A message that trips the engine must not take others with it.
        most = 1;
        continue;
      }
      if (result instanceof Error) pending[0].reject(result);
      const count = result instanceof Error ? 1 : result;
      pending.splice(0, count);
      messages.splice(0, count);
      this.#options.observer.lag(0, pending.length + this.#queue.size);
    }
  }

  /** Answers the first few messages, and says how many. If the engine trips, it gives that error and answers none. */
  async #transact(messages: Message[][], pending: PendingMessage[]): Promise<number | Error> {
    const drawn: Message[][] = [];
    let batch: Batch;
    try {
      batch = await drive(this.#fold.apply(draw(messages, drawn)));
    } catch (error) {
      this.#stopOn(error);
      this.#forget();
      return error instanceof Error ? error : new Error(String(error));
    }
    let next = 0;
    const receipts = drawn.map(({ length }) => batch.receipts.slice(next, (next += length)));
    await this.#commit(batch, pending.slice(0, drawn.length), receipts);
    return drawn.length;
  }

  async #commit(batch: Batch, pending: PendingMessage[], receipts: Counted[][]): Promise<void> {
    const { store, observer, log } = this.#options;
    const began = performance.now();
    try {
      await store.transaction(() => drive(each(batch.changes, ([key, value]) => store.put(key, value))));
    } catch (cause) {
      this.#stopOn(cause);
      this.#forget();
      const error = new StorageError(
        `The state could not be written (${(cause as Error).message}), so the message did not count. ` +
          'Check that the disk has room, and send it again.',
        { cause },
      );
      log.error({ messages: pending.length }, error.message);
      for (const message of pending) message.reject(error);
      return;
    }
    try {
      await drive(this.#fold.committed(batch, (performance.now() - began) / 1000));
      observer.stateSize(0, store.size());
      observer.advanced(0, Date.now());
      for (const listener of [...this.#listeners]) await drive(listener(batch));
    } finally {
      // Last, so that a sender finds its chunk in the metrics.
      pending.forEach((message, index) => message.resolve(receipts[index]));
    }
  }

  /** The queries that wait behind the batch must not see what it left in memory. */
  #stopOn(error: unknown): void {
    if (!(error instanceof StopError)) return;
    this.#stopping = true;
    throw error;
  }

  /** Memory is ahead of the disk. A new fold reads each project back when it is next needed. */
  #forget(): void {
    this.#fold = new Fold(this.#options);
    this.#options.observer.commitFailed?.();
  }
}

/** The parts of the first message, and of as many more as are drawn in time. It notes those messages in `drawn`. */
function* draw(messages: Message[][], drawn: Message[][]): Generator<Message> {
  const deadline = performance.now() + BATCH_MS;
  for (const parts of messages) {
    drawn.push(parts);
    yield* parts;
    if (performance.now() > deadline) return;
  }
}
