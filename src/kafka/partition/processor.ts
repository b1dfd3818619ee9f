import { Fold } from '../../service/fold.js';
import type { RecordSummary } from '../../service/observer.js';
import { drive } from '../../service/scheduler.js';
import { Serial } from '../../service/serial.js';
import { BusyError } from '../../service/service.js';
import type { Changes } from '../../store/overlay.js';
import type { Writer } from '../transport.js';
import { within } from '../waiting.js';
import type { InputRecord } from './input/input-record.js';
import { encodeCheckpoint, type Position, POSITION_KEY } from './changelog/checkpoint.js';
import type { PartitionContext } from './context.js';
import { Fetcher } from './input/fetcher.js';
import { LocalState, type ScratchStore } from './changelog/local-state.js';
import { Outbox } from './output/outbox.js';
import { blame, blameDelay } from './input/poison.js';
import { forward, publish } from './output/publish.js';
import type { Checkpoint } from './changelog/resume.js';
import type { Origin } from './input/routed.js';

/** Queries and output wait for the commit, so a batch takes no further chunk after this long. */
const FOLD_MS = 250;
/** How long a query waits for a commit, which in an outage takes until the brokers are given up. */
const COMMIT_WAIT_MS = 5000;
/** A write to the local copy cannot pause, and this many records take a few milliseconds. */
const RECORDS_A_WRITE = 256;

/**
 * Folds one restored partition, a transaction at a time. The invariant: the committed state and output are the
 * fold of the input below the position in that state. After any error, memory may be ahead, and is thrown away.
 */
export class Processor {
  readonly #context: PartitionContext;
  readonly #writer: Writer;
  readonly #store: ScratchStore;
  readonly #state: LocalState;
  readonly #fold: Fold;
  readonly #serial = new Serial();
  #trusted = true;
  /** Settles when the latest batch has been folded. */
  #folded?: Promise<void>;
  #inHand: Origin | undefined;

  constructor(context: PartitionContext, writer: Writer, store: ScratchStore) {
    const { settings, observer, log } = context;
    this.#context = context;
    this.#writer = writer;
    this.#store = store;
    this.#state = new LocalState(store);
    this.#fold = new Fold({ store: this.#state, settings, observer, log });
  }

  /** Ends only by throwing, which it does between transactions when the epoch's signal aborts. */
  async run(start: Checkpoint, onReady: () => void): Promise<never> {
    try {
      await drive(this.#fold.announce());
      const position = { ...start.position };
      const fetcher = new Fetcher(this.#context, start);
      onReady();
      for (;;) {
        this.#report(position, fetcher);
        await fetcher.filled();
        await this.#serial.run(() => this.#transact(fetcher, position));
        this.#mark(undefined);
      }
    } catch (error) {
      const blamed = blame(this.#context, this.#inHand, error);
      if (blamed === error) this.#mark(undefined);
      throw blamed;
    } finally {
      this.#trusted = false;
      this.#fold.close();
    }
  }

  /**
   * Runs `query` between transactions, when memory holds just what is committed. It waits out a fold of any length, such
   * as one that fits learners. One that is given up never runs, or it would lease work that nobody is told of.
   */
  async read<T>(query: (fold: Fold) => T): Promise<T> {
    const { partition } = this.#context;
    let isGivenUp = false;
    const answer = this.#serial.run(() => {
      if (isGivenUp || !this.#trusted) throw new BusyError(`Partition ${partition} is being restored.`);
      return query(this.#fold);
    });
    await Promise.race([answer, this.#folded]);
    return within(COMMIT_WAIT_MS, answer, () => {
      isGivenUp = true;
      throw new BusyError(`Partition ${partition} is waiting for a commit.`);
    });
  }

  async #transact(fetcher: Fetcher, position: Position): Promise<void> {
    this.#trusted = false;
    const inputs: InputRecord[] = [];
    const strays: InputRecord[] = [];
    const folding = drive(this.#fold.apply(this.#draw(fetcher, position, inputs, strays)));
    this.#folded = folding.then(ignore, ignore);
    const batch = await folding;
    batch.changes.set(POSITION_KEY, encodeCheckpoint(position));

    const began = performance.now();
    const outbox = new Outbox(this.#writer);
    let summaries: RecordSummary[];
    try {
      for (const stray of strays) await forward(this.#context, outbox, stray);
      summaries = await publish(this.#context, outbox, batch, inputs);
      await this.#writeState(outbox, batch.changes);
      await outbox.commit();
    } catch (error) {
      this.#context.observer.commitFailed?.();
      throw blameDelay(this.#context, this.#inHand, performance.now() - began, error);
    }
    await drive(this.#fold.committed(batch, (performance.now() - began) / 1000, summaries));
    this.#trusted = true;
    inputs.forEach(({ ticket }, at) => ticket && this.#context.tickets.redeem(ticket, batch.receipts[at]));
  }

  /** The local copy is written ahead of the commit. If that fails, the copy is thrown away with the memory. */
  async #writeState(outbox: Outbox, changes: Changes): Promise<void> {
    const { topics, partition } = this.#context;
    const unwritten: [string, Uint8Array | undefined][] = [];
    for (const [key, value] of this.#state.recordsOf(changes)) {
      const record = { key: Buffer.from(key), value: value ? bufferOf(value) : null };
      if (!(await outbox.add(topics.state, partition, record)))
        throw new Error(`The state under ${key} is too large.`);
      if (unwritten.push([key, value]) === RECORDS_A_WRITE) this.#store.write(unwritten.splice(0));
    }
    this.#store.write(unwritten);
  }

  /** Takes steps while there is time. It yields what belongs here, and sets the rest aside to be forwarded. */
  *#draw(
    fetcher: Fetcher,
    position: Position,
    inputs: InputRecord[],
    strays: InputRecord[],
  ): Iterable<InputRecord> {
    const deadline = performance.now() + FOLD_MS;
    let costliest: { origin: Origin; ms: number } | undefined;
    for (let step = fetcher.take(); step; step = performance.now() < deadline ? fetcher.take() : undefined) {
      position[step.source] = step.next;
      const homes = new Set<number>();
      for (const input of step.inputs) {
        if (input.home === this.#context.partition) {
          inputs.push(input);
          this.#mark(input.origin);
          const began = performance.now();
          yield input;
          const ms = performance.now() - began;
          if (!costliest || ms >= costliest.ms) costliest = { origin: input.origin, ms };
        } else if (!homes.has(input.home)) {
          homes.add(input.home);
          strays.push(input);
        }
      }
    }
    // Saving and publishing are for the whole batch, and most of that comes of the record that took longest.
    this.#mark(costliest?.origin);
  }

  #mark(record: Origin | undefined): void {
    this.#inHand = record;
    this.#context.scratch.mark(this.#context.partition, 'fold', record);
  }

  #report(position: Position, fetcher: Fetcher): void {
    const { topics, partition, observer, membership } = this.#context;
    fetcher.committed(position);
    observer.advanced(partition, Date.now());
    observer.stateSize(partition, this.#store.size());
    membership.mirror(topics.votes.name, partition, position.votes);
    if (topics.routed) membership.mirror(topics.routed.name, partition, position.routed);
  }
}

function ignore(): void {}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
