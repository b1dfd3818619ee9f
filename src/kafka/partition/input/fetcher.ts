import type { StoredRecord } from '../../transport.js';
import { Condition, retry, unlessAborted, within } from '../../waiting.js';
import type { Position, Source } from '../changelog/checkpoint.js';
import type { PartitionContext } from '../context.js';
import { decodeInput, type InputRecord } from './input-record.js';
import type { Checkpoint } from '../changelog/resume.js';

/** Reading ahead stops at about this many bytes, which also ends a linger. */
const AHEAD_BYTES = 2 * 2 ** 20;
/** A step costs memory even if its record is empty, and each of its rejections becomes a record. */
const ITEM_BYTES = 256;
/** How often the end of the log is asked for while no fetch can tell it. */
const END_MS = 5000;

/** One move of the position: past a record, or past offsets that hold nothing to fold. */
export interface Step {
  source: Source;
  next: bigint;
  /** The record's parts. */
  inputs: InputRecord[];
}

/** How far one topic has been read. */
interface Progress {
  topic: string;
  /** The end of its log, as last heard. */
  end: bigint;
  committed: bigint;
  fetchedAt: number;
}

/**
 * Reads and decodes a partition of the input topic and of the routed topic, while earlier steps are committed.
 * Each topic's steps keep their order. It runs until the epoch's signal aborts.
 */
export class Fetcher {
  readonly #context: PartitionContext;
  readonly #lineage: string;
  readonly #steps: Step[] = [];
  readonly #arrived = new Condition();
  readonly #room = new Condition();
  readonly #due = new Condition();
  readonly #progress = new Map<Source, Progress>();
  #bytes = 0;
  /** When the steps last went from none to one. */
  #waitingSince = 0;
  #failure?: { error: unknown };

  constructor(context: PartitionContext, { position, lineage }: Checkpoint) {
    this.#context = context;
    this.#lineage = lineage;
    for (const source of ['votes', 'routed'] as const) {
      const topic = context.topics[source]?.name;
      if (topic === undefined) continue;
      const progress = { topic, end: position[source], committed: position[source], fetchedAt: Date.now() };
      this.#progress.set(source, progress);
      this.#pump(source, progress).catch((error: unknown) => {
        this.#failure ??= { error };
        this.#arrived.notifyAll();
      });
    }
  }

  /** Waits until there are steps to take. Throws why reading ended, once the steps before that are taken. */
  async filled(): Promise<void> {
    const { kafka, signal } = this.#context;
    while (this.#steps.length === 0) {
      if (this.#failure) throw this.#failure.error;
      await unlessAborted(this.#arrived.wait(), signal);
    }
    const linger = this.#waitingSince + kafka.lingerMs - performance.now();
    if (linger > 0 && this.#bytes < AHEAD_BYTES) {
      const timer = setTimeout(() => this.#due.notifyAll(), linger);
      await unlessAborted(this.#due.wait(), signal).finally(() => clearTimeout(timer));
    }
    // One turn of the event loop lets more of a fetch be decoded, and so share the transaction.
    await new Promise((resolve) => setImmediate(resolve));
    signal.throwIfAborted();
  }

  take(): Step | undefined {
    const step = this.#steps.shift();
    if (!step) return undefined;
    this.#bytes -= weightOf(step);
    this.#room.notifyAll();
    return step;
  }

  /** The lag is counted from here. */
  committed(position: Position): void {
    for (const [source, progress] of this.#progress) progress.committed = position[source];
    this.#reportLag();
  }

  async #pump(source: Source, progress: Progress): Promise<void> {
    const { transport, partition, observer } = this.#context;
    const { topic } = progress;
    const reader = transport.reader(topic, partition);
    try {
      for (let offset = progress.committed; ;) {
        const { records, next, end } = await retry(
          `read ${topic}`,
          () => reader.fetch(offset),
          this.#context,
        );
        Object.assign(progress, { end, fetchedAt: Date.now() });
        observer.fetched(
          partition,
          Math.min(...[...this.#progress.values()].map(({ fetchedAt }) => fetchedAt)),
        );
        this.#reportLag();
        if (records.length > 0) {
          await this.#watchingEnd(progress, this.#decode(source, records));
          offset = records[records.length - 1].offset + 1n;
        }
        // The position passes markers and aborted records too, or their expiry would look like lost input.
        if (next > offset) this.#push({ source, next: (offset = next), inputs: [] });
      }
    } finally {
      reader.close();
    }
  }

  async #decode(source: Source, records: StoredRecord[]): Promise<void> {
    for (const record of records) {
      while (this.#bytes >= AHEAD_BYTES) await unlessAborted(this.#room.wait(), this.#context.signal);
      const inputs = await decodeInput(this.#context, this.#lineage, source, record);
      this.#push({ source, next: record.offset + 1n, inputs });
    }
  }

  /** A fetch's records may wait for a registry or for room. The lag has to grow meanwhile. */
  async #watchingEnd(progress: Progress, work: Promise<void>): Promise<void> {
    const { transport, partition } = this.#context;
    const done = work.then(() => true);
    while (!(await within(END_MS, done, () => false))) {
      // An outage shows in the time of the last fetch.
      const asking = transport.admin.bounds(progress.topic, partition).catch(() => undefined);
      const bounds = await Promise.race([asking, work]);
      if (bounds && bounds.end > progress.end) progress.end = bounds.end;
      this.#reportLag();
    }
  }

  #reportLag(): void {
    const { observer, partition, signal } = this.#context;
    let lag = 0;
    for (const { end, committed } of this.#progress.values()) lag += Math.max(0, Number(end - committed));
    if (!signal.aborted) observer.lag(partition, lag);
  }

  #push(step: Step): void {
    if (this.#steps.push(step) === 1) this.#waitingSince = performance.now();
    this.#bytes += weightOf(step);
    this.#arrived.notifyAll();
    if (this.#bytes >= AHEAD_BYTES) this.#due.notifyAll();
  }
}

function weightOf({ inputs }: Step): number {
  const items = inputs.reduce((sum, { rejected }) => sum + 1 + rejected.length, 0);
  return (inputs[0]?.bytes.length ?? 0) + ITEM_BYTES * Math.max(1, items);
}
