import { Fold } from '../../service/fold.js';
import { Serial } from '../../service/serial.js';
import { BusyError } from '../../service/service.js';
import type { Writer } from '../transport.js';
import type { InputRecord } from './input-record.js';
import { encodeCheckpoint, type Position, POSITION_KEY } from './checkpoint.js';
import type { PartitionContext } from './context.js';
import { Fetcher } from './fetcher.js';
import { LocalState, type ScratchStore } from './local-state.js';
import { Outbox } from './outbox.js';
import { forward, publish } from './publish.js';
import type { Checkpoint } from './resume.js';

/** Folding blocks HTTP and the other partitions, so a batch takes no further chunk after this long. */
const FOLD_MS = 250;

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
      this.#fold.announce();
      const position = { ...start.position };
      const fetcher = new Fetcher(this.#context, start);
      onReady();
      for (;;) {
        this.#report(position, fetcher);
        await fetcher.filled();
        await this.#serial.run(() => this.#transact(fetcher, position));
      }
    } finally {
      this.#trusted = false;
      this.#fold.close();
    }
  }

  /** Runs `query` between transactions, when memory holds just what is committed. */
  read<T>(query: (fold: Fold) => T): Promise<T> {
    return this.#serial.run(() => {
      if (!this.#trusted) throw new BusyError(`Partition ${this.#context.partition} is being restored.`);
      return query(this.#fold);
    });
  }

  async #transact(fetcher: Fetcher, position: Position): Promise<void> {
    const { topics, partition, observer } = this.#context;
    this.#trusted = false;
    const outbox = new Outbox();
    const inputs: InputRecord[] = [];
    const batch = this.#fold.apply(this.#draw(fetcher, position, outbox, inputs));
    publish(this.#context, outbox, batch, inputs);
    const changes = [...this.#state.recordsOf(batch.changes.set(POSITION_KEY, encodeCheckpoint(position)))];
    for (const [key, value] of changes) {
      const record = { key: Buffer.from(key), value: value ? bufferOf(value) : null };
      if (!outbox.add(topics.state, partition, record))
        throw new Error(`The state under ${key} is too large.`);
    }

    const began = performance.now();
    try {
      await outbox.commit(this.#writer);
    } catch (error) {
      observer.commitFailed?.();
      throw error;
    }
    const seconds = (performance.now() - began) / 1000;
    this.#store.write(changes);
    this.#fold.committed(batch, seconds);
    this.#trusted = true;
  }

  /** Takes steps while there is time. It yields what belongs here, and forwards the rest. */
  *#draw(fetcher: Fetcher, position: Position, outbox: Outbox, inputs: InputRecord[]): Iterable<InputRecord> {
    const deadline = performance.now() + FOLD_MS;
    for (let step = fetcher.take(); step; step = performance.now() < deadline ? fetcher.take() : undefined) {
      const { source, next, input } = step;
      position[source] = next;
      if (input?.home === this.#context.partition) {
        inputs.push(input);
        yield input;
      } else if (input) {
        forward(this.#context, outbox, input);
      }
    }
  }

  #report(position: Position, fetcher: Fetcher): void {
    const { topics, partition, observer, membership } = this.#context;
    observer.lag(partition, fetcher.lag());
    observer.stateSize(partition, this.#store.size());
    membership.mirror(topics.votes.name, partition, position.votes);
    if (topics.routed) membership.mirror(topics.routed.name, partition, position.routed);
  }
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
