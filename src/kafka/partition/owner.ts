import type { Fold } from '../../service/fold.js';
import { BusyError } from '../../service/service.js';
import { BrokerError } from '../transport.js';
import { backOff, unlessAborted } from '../waiting.js';
import type { InstanceContext, PartitionContext } from './context.js';
import { pinOutputs, pinSchemas } from './changelog/pin-outputs.js';
import { Processor } from './processor.js';
import { restore } from './changelog/restore.js';
import { resume } from './changelog/resume.js';

/** Serving this long ends a run of failures. */
const HEALTHY_MS = 30_000;

/** Holds one partition for as long as it is assigned: fence, restore, fold, and after any error all three again. */
export class PartitionOwner {
  /** Resolves after `release`. Rejects if the service cannot go on. */
  readonly done: Promise<void>;
  readonly #instance: InstanceContext;
  readonly #partition: number;
  readonly #released = new AbortController();
  #epoch?: AbortController;
  #processor?: Processor;

  /** `after` is the end of this instance's earlier owner of the partition, which reports under the same names. */
  constructor(instance: InstanceContext, partition: number, after?: Promise<unknown>) {
    this.#instance = instance;
    this.#partition = partition;
    this.done = Promise.allSettled([after]).then(() => this.#hold());
  }

  get ready(): boolean {
    return this.#processor !== undefined;
  }

  get released(): boolean {
    return this.#released.signal.aborted;
  }

  async read<T>(query: (fold: Fold) => T): Promise<T> {
    if (!this.#processor) throw new BusyError(`Partition ${this.#partition} is being restored.`);
    return this.#processor.read(query);
  }

  /** Lets go of the partition, after the transaction in hand. */
  release(): void {
    this.#released.abort();
    this.#epoch?.abort();
  }

  async #hold(): Promise<void> {
    const { membership, observer, log } = this.#instance;
    const { signal } = this.#released;
    observer.fetched(this.#partition, Date.now());
    try {
      for (let failures = 0; !signal.aborted; failures++) {
        const began = Date.now();
        const error = await this.#serve().catch((error: unknown) => error);
        if (!(error instanceof BrokerError)) throw error;
        signal.throwIfAborted();
        log.warn(
          { partition: this.#partition },
          `Partition ${this.#partition} will be restored: ${error.message}`,
        );
        if (Date.now() - began > HEALTHY_MS) failures = 0;
        await backOff(failures, signal);
        // The error may have been the fence of a rightful successor, who should not be fenced in return.
        await unlessAborted(membership.confirmed(), signal);
      }
    } catch (error) {
      const calledOff = signal.aborted && error instanceof Error && error.name === 'AbortError';
      if (!calledOff) throw error;
    } finally {
      observer.fetched(this.#partition, undefined);
    }
  }

  async #serve(): Promise<never> {
    const { transport, observer, log } = this.#instance;
    const partition = this.#partition;
    const ending = (this.#epoch = new AbortController());
    const { signal } = ending;
    const began = performance.now();
    const topics = await unlessAborted(this.#instance.inspect(), signal);
    const context: PartitionContext = { ...this.#instance, partition, topics, signal };
    const store = context.scratch.openStore();
    // The id names the state, never a host or a group, so that whoever else writes that state is fenced.
    const fencing = transport.fence(`${topics.state.name}-${partition}`);
    try {
      const writer = await unlessAborted(fencing, signal);
      await restore(context, writer, store);
      const start = await resume(context, writer, store);
      const pinned = {
        topics: await pinOutputs(context, writer, store),
        encoder: pinSchemas(context, start.release),
      };
      const processor = new Processor({ ...context, ...pinned }, writer, store);
      return await processor.run(start, () => {
        this.#processor = processor;
        const seconds = (performance.now() - began) / 1000;
        observer.restored(seconds);
        log.info(
          { partition, offset: Number(start.position.votes), seconds: Number(seconds.toFixed(2)) },
          `Partition ${partition} is ready.`,
        );
      });
    } finally {
      this.#processor = undefined;
      ending.abort();
      for (const source of ['votes', 'routed'] as const) context.scratch.mark(partition, source, undefined);
      observer.lag(partition, undefined);
      observer.advanced(partition, undefined);
      observer.stateSize(partition, undefined);
      fencing.then((writer) => writer.close()).catch(() => undefined);
      await store.close();
    }
  }
}
