// A sender who waits marks their record with a ticket, and the commit that folds the record redeems it.
import { randomUUID } from 'node:crypto';
import type { Counted } from '../service/service.js';
import { unlessAborted, within } from './waiting.js';

export const TICKET_HEADER = 'bila-ticket';
/** Long enough for a rebalance or a short restore, and under the half minute after which many clients give up. */
export const WAIT_MS = 20_000;

/** The senders who wait at one instance. They outlast a restore of their partition. */
export class Tickets {
  readonly #waiting = new Map<string, (counted: Counted) => void>();
  readonly #stopping: AbortSignal;

  constructor(stopping: AbortSignal) {
    this.#stopping = stopping;
  }

  /**
   * `write` sends a record with the ticket, and gives its receipt and whether it went. That receipt is the answer if the
   * record is not folded here in time: the partition may have moved, or a commit's outcome may be unknown.
   */
  async wait(write: (ticket: string) => Promise<[Counted, isWritten: boolean]>): Promise<Counted> {
    const ticket = randomUUID();
    // The record may be folded before the broker's answer to the write has come.
    const counted = new Promise<Counted>((resolve) => this.#waiting.set(ticket, resolve));
    try {
      const [receipt, isWritten] = await write(ticket);
      if (!isWritten) return { ...receipt, changed: { removed: [], revisions: [] } };
      return await within(
        WAIT_MS,
        unlessAborted(counted, this.#stopping).catch(() => receipt),
        () => receipt,
      );
    } finally {
      this.#waiting.delete(ticket);
    }
  }

  has(ticket: string): boolean {
    return this.#waiting.has(ticket);
  }

  redeem(ticket: string, counted: Counted): void {
    this.#waiting.get(ticket)?.(counted);
  }
}
