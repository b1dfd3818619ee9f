import type { ProjectView } from '../messages/project-view.js';
import type { Work } from '../messages/work.js';
import { Decoder } from '../formats/decoder.js';
import { partsOf } from '../formats/stream/check-message.js';
import { assignInTurns } from '../service/assignments/dispatchers.js';
import type { Assignment } from '../service/assignments/assignment.js';
import { Fold, type FoldOptions } from '../service/fold.js';
import { drive } from '../service/scheduler.js';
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
import { type DecodedMessage, Processor } from './processor.js';
import { MessageQueue, type PendingMessage, type Posted } from './queue.js';

export interface EmbeddedOptions extends FoldOptions {
  /** The service closes it when it stops. */
  store: DiskStore;
  requireProject?: boolean;
}

export interface EmbeddedService extends Service {
  subscribe(listener: (published: Published) => Work): () => void;
}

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

/** Queues and decodes messages for its processor. Those that arrive during one commit share the next. */
class Embedded implements EmbeddedService {
  readonly done: Promise<void>;
  readonly #options: EmbeddedOptions;
  readonly #decoder: Decoder;
  readonly #queue = new MessageQueue();
  readonly #processor: Processor;
  #stopping = false;

  constructor(options: EmbeddedOptions, fold: Fold) {
    this.#options = options;
    this.#decoder = new Decoder({ drive, requireProject: options.requireProject });
    this.#processor = new Processor(options, fold);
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
    return this.#ask((fold) => query(fold.view(project)));
  }

  assign(project: string, request: WorkRequest): Promise<Assignment[] | undefined> {
    return assignInTurns(request, (turn) => this.#ask((fold) => turn(fold.dispatcher(project))));
  }

  projects(): Promise<string[]> {
    return this.#ask((fold) => fold.names());
  }

  subscribe(listener: (published: Published) => Work): () => void {
    this.#processor.listeners.add(listener);
    return () => void this.#processor.listeners.delete(listener);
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

  #ask<T>(query: (fold: Fold) => T): Promise<T> {
    return this.#processor.read((fold) => {
      this.#requireRunning();
      return query(fold);
    });
  }

  #requireRunning(): void {
    if (this.#stopping) throw new BusyError('The service is stopping.');
  }

  async #run(): Promise<void> {
    const { observer, store } = this.#options;
    let pending: PendingMessage[] = [];
    try {
      for await (pending of this.#queue.batches()) {
        for await (const left of this.#processor.take(await this.#decode(pending)))
          observer.lag(0, left + this.#queue.size);
        observer.lag(0, this.#queue.size);
      }
    } catch (error) {
      this.#stopping = true;
      // Those that have their answer keep it.
      for (const message of [...pending, ...this.#queue.drain()]) message.reject(error);
      throw error;
    } finally {
      await store.close();
    }
  }

  /** A message that is not admitted, or that trips the decoder, fails alone. */
  async #decode(pending: PendingMessage[]): Promise<DecodedMessage[]> {
    const decoded: DecodedMessage[] = [];
    for (const message of pending) {
      const { bytes, arrived, isAwaited, admit } = message;
      try {
        const checked = await this.#decoder.chunk(bytes);
        admit?.(checked);
        decoded.push({
          ...message,
          parts: partsOf(checked).map((part) => ({ ...part, arrived, isAwaited })),
        });
      } catch (error) {
        message.reject(error);
      }
    }
    return decoded;
  }
}
