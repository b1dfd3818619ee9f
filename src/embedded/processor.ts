import { StopError } from '../messages/errors.js';
import type { Work } from '../messages/work.js';
import { type Batch, Fold, type FoldOptions, type Message } from '../service/fold.js';
import { drive, each } from '../service/scheduler.js';
import { Serial } from '../service/serial.js';
import { BusyError, type Published, StorageError } from '../service/service.js';
import type { DiskStore } from '../store/disk-store.js';
import { type PendingMessage } from './queue.js';

export interface ProcessorOptions extends FoldOptions {
  store: DiskStore;
}

/** A message as one part for each of its projects, with the means to answer its sender. */
export interface DecodedMessage extends Pick<PendingMessage, 'resolve' | 'reject'> {
  parts: Message[];
}

/** Queries wait while a batch is folded, so it takes no further message after this long. */
const BATCH_MS = 200;

/**
 * Folds messages into the store, a transaction at a time. Batches and queries take turns in one queue, so a query can
 * only ever run on committed state.
 */
export class Processor {
  readonly listeners = new Set<(published: Published) => Work>();
  readonly #options: ProcessorOptions;
  readonly #serial = new Serial();
  #fold: Fold;
  /** Set by a `StopError`. The queries that wait behind its batch must not see what that left in memory. */
  #hasStopped = false;

  constructor(options: ProcessorOptions, fold: Fold) {
    this.#options = options;
    this.#fold = fold;
  }

  read<T>(query: (fold: Fold) => T): Promise<T> {
    return this.#serial.run(() => {
      if (this.#hasStopped) throw new BusyError('The service is stopping.');
      return query(this.#fold);
    });
  }

  /** Answers each message, in as few commits as time allows. It yields how many are left before each. */
  async *take(messages: DecodedMessage[]): AsyncGenerator<number> {
    for (let next = 0, most = Infinity; next < messages.length;) {
      yield messages.length - next;
      const offered = messages.slice(next, next + most);
      const result = await this.#serial.run(() => this.#transact(offered));
      if (typeof result === 'number') next += result;
      // A message that trips the engine must not take others with it.
      else if (offered.length > 1) most = 1;
      else messages[next++].reject(result);
    }
  }

  /** Answers the first few messages, and says how many. If the engine trips, it gives that error and answers none. */
  async #transact(messages: DecodedMessage[]): Promise<number | Error> {
    const drawn: DecodedMessage[] = [];
    let batch: Batch;
    try {
      batch = await drive(this.#fold.apply(draw(messages, drawn)));
    } catch (error) {
      this.#rollBack(error);
      return error instanceof Error ? error : new Error(String(error));
    }
    await this.#commit(batch, drawn);
    return drawn.length;
  }

  async #commit(batch: Batch, messages: DecodedMessage[]): Promise<void> {
    const { store, observer, log } = this.#options;
    const began = performance.now();
    try {
      await store.transaction(() => drive(each(batch.changes, ([key, value]) => store.put(key, value))));
    } catch (cause) {
      this.#rollBack(cause);
      const error = new StorageError(
        `The state could not be written (${(cause as Error).message}), so the message did not count. ` +
          'Check that the disk has room, and send it again.',
        { cause },
      );
      log.error({ messages: messages.length }, error.message);
      for (const message of messages) message.reject(error);
      return;
    }
    try {
      await drive(this.#fold.committed(batch, (performance.now() - began) / 1000));
      observer.stateSize(0, store.size());
      observer.advanced(0, Date.now());
      for (const listener of [...this.listeners]) await drive(listener(batch));
    } finally {
      // Last, so that a sender finds its chunk in the metrics.
      let next = 0;
      for (const message of messages)
        message.resolve(batch.receipts.slice(next, (next += message.parts.length)));
    }
  }

  /** Memory is ahead of the disk. A new fold reads each project back when it is next needed. A `StopError` is thrown on. */
  #rollBack(error: unknown): void {
    if (error instanceof StopError) {
      this.#hasStopped = true;
      throw error;
    }
    this.#fold = new Fold(this.#options);
    this.#options.observer.commitFailed?.();
  }
}

/** The parts of the first message, and of as many more as are drawn in time. It notes those messages in `drawn`. */
function* draw(messages: DecodedMessage[], drawn: DecodedMessage[]): Generator<Message> {
  const deadline = performance.now() + BATCH_MS;
  for (const message of messages) {
    drawn.push(message);
    yield* message.parts;
    if (performance.now() > deadline) return;
  }
}
