import { Condition, retry, unlessAborted } from '../waiting.js';
import { type InputRecord, decodeInput } from './input-record.js';
import type { Source } from './checkpoint.js';
import type { PartitionContext } from './context.js';
import type { Checkpoint } from './resume.js';

/** Reading ahead stops at about this many bytes, which also bounds a transaction. */
const AHEAD_BYTES = 2 * 2 ** 20;
/** A step costs memory even if its record is empty, and each of its rejections becomes a record. */
const ITEM_BYTES = 256;

/** One move of the position: past a record, or past offsets that hold nothing to fold. */
export interface Step {
  source: Source;
  next: bigint;
  /** The record's parts. */
  inputs: InputRecord[];
}

/**
 * Reads and decodes a partition of the input topic and of the routed topic, while earlier steps are committed.
 * Each topic's steps keep their order. It runs until the epoch's signal aborts.
 */
export class Fetcher {
  readonly #context: PartitionContext;
  readonly #steps: Step[] = [];
  readonly #arrived = new Condition();
  readonly #room = new Condition();
  /** By topic: the end of its log, and the offset after the last step taken. */
  readonly #spans = new Map<Source, { end: bigint; taken: bigint }>();
  #bytes = 0;
  #failure?: { error: unknown };

  constructor(context: PartitionContext, start: Checkpoint) {
    this.#context = context;
    for (const source of ['votes', 'routed'] as const) {
      this.#pump(source, start).catch((error: unknown) => {
        this.#failure ??= { error };
        this.#arrived.notifyAll();
      });
    }
  }

  /** Waits until there is a step to take. Throws why reading ended, once the steps before that are taken. */
  async filled(): Promise<void> {
    const { signal } = this.#context;
    while (this.#steps.length === 0) {
      if (this.#failure) throw this.#failure.error;
      await unlessAborted(this.#arrived.wait(), signal);
    }
    // One turn of the event loop lets the rest of a fetch be decoded, and so share the transaction.
    await new Promise((resolve) => setImmediate(resolve));
    signal.throwIfAborted();
  }

  take(): Step | undefined {
    const step = this.#steps.shift();
    if (!step) return undefined;
    const span = this.#spans.get(step.source);
    if (span) span.taken = step.next;
    this.#bytes -= weightOf(step);
    this.#room.notifyAll();
    return step;
  }

  /** Offsets that are not taken yet. */
  lag(): number {
    let lag = 0;
    for (const { end, taken } of this.#spans.values()) lag += Math.max(0, Number(end - taken));
    return lag;
  }

  async #pump(source: Source, { position, lineage }: Checkpoint): Promise<void> {
    const { transport, topics, partition, observer, signal } = this.#context;
    const topic = topics[source]?.name;
    if (topic === undefined) return;
    let offset = position[source];
    const span = { end: offset, taken: offset };
    this.#spans.set(source, span);
    const reader = transport.reader(topic, partition);
    try {
      for (;;) {
        const { records, next, end } = await retry(
          `read ${topic}`,
          () => reader.fetch(offset),
          this.#context,
        );
        span.end = end;
        observer.lag(partition, this.lag());
        for (const record of records) {
          while (this.#bytes >= AHEAD_BYTES) await unlessAborted(this.#room.wait(), signal);
          const inputs = await decodeInput(this.#context, lineage, source, record);
          offset = record.offset + 1n;
          this.#push({ source, next: offset, inputs });
        }
        // The position passes markers and aborted records too, or their expiry would look like lost input.
        if (next > offset) this.#push({ source, next: (offset = next), inputs: [] });
      }
    } finally {
      reader.close();
    }
  }

  #push(step: Step): void {
    this.#steps.push(step);
    this.#bytes += weightOf(step);
    this.#arrived.notifyAll();
  }
}

function weightOf({ inputs }: Step): number {
  const items = inputs.reduce((sum, { rejected }) => sum + 1 + rejected.length, 0);
  return (inputs[0]?.bytes.length ?? 0) + ITEM_BYTES * Math.max(1, items);
}
