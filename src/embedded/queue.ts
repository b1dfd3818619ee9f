import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Admit, Counted } from '../service/service.js';

/** A message that waits, with the means to answer its sender. */
export interface PendingMessage {
  bytes: Uint8Array;
  /** Epoch milliseconds. */
  arrived: number;
  isAwaited: boolean;
  admit?: Admit;
  /** With a receipt for each of its projects. */
  resolve(receipts: Counted[]): void;
  reject(error: unknown): void;
}

export type Posted = Pick<PendingMessage, 'bytes' | 'isAwaited' | 'admit'>;

/** Some 20,000 votes, whose folding dwarfs the cost of a sync. */
const BATCH_BYTES = 1024 * 1024;
const BATCH_MESSAGES = 1024;

/** A queue of messages, handed out in batches. Its senders bound it, as the server does with `queueBytes`. */
export class MessageQueue {
  readonly #pending: PendingMessage[] = [];
  #closed = false;
  #wake?: () => void;

  get size(): number {
    return this.#pending.length;
  }

  add(message: Posted): Promise<Counted[]> {
    this.#wake?.();
    return new Promise((resolve, reject) =>
      this.#pending.push({ ...message, arrived: Date.now(), resolve, reject }),
    );
  }

  /** The oldest messages, as many as make a batch. */
  #take(): PendingMessage[] {
    const most = Math.min(this.size, BATCH_MESSAGES);
    let count = 0;
    let taken = 0;
    while (count < most && taken < BATCH_BYTES) taken += this.#pending[count++].bytes.length;
    return this.#pending.splice(0, count);
  }

  /** Ends once the queue is closed and empty. */
  async *batches(): AsyncGenerator<PendingMessage[]> {
    while (this.size > 0 || !this.#closed) {
      if (this.size === 0) await new Promise<void>((resolve) => (this.#wake = resolve));
      // Lets in the requests that have arrived meanwhile, and lets answers out.
      await nextTurn();
      if (this.size > 0) yield this.#take();
    }
  }

  /** Removes all that waits. */
  drain(): PendingMessage[] {
    return this.#pending.splice(0);
  }

  close(): void {
    this.#closed = true;
    this.#wake?.();
  }
}
