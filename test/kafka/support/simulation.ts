// The real service on a cluster in memory. One seed decides every delay, so a run can be repeated exactly.
import { setImmediate as turn } from 'node:timers/promises';
import { vi } from 'vitest';
import { MemoryStore } from '../../../src/store/memory-store.js';
import type { SettingsInput } from '../../../src/messages/settings.js';
import { Decoder } from '../../../src/formats/decoder.js';
import { Encoder } from '../../../src/formats/encoder.js';
import type { ScratchStore } from '../../../src/kafka/partition/changelog/local-state.js';
import { PartitionedService } from '../../../src/kafka/partitioned-service.js';
import { type KafkaSettings, kafkaSettingsSchema } from '../../../src/kafka/settings.js';
import type { Transport } from '../../../src/kafka/transport.js';
import { Random } from '../../../src/model/random.js';
import type { Observer } from '../../../src/service/observer.js';
import { recordingLog } from '../client/support.js';
import type { History } from './checker.js';
import { MemoryCluster } from './memory-cluster.js';
import { MemoryGroup } from './memory-group.js';
import { MemoryTransport, type Point, type World } from './memory-transport.js';
import type { Delivery } from './workload.js';

const DEADLINE_MS = 300_000;
const CODECS = { decoder: new Decoder(), encoder: new Encoder('json') };
const realRandom = Math.random;

export interface Node {
  url: string;
  service: PartitionedService;
  transport: MemoryTransport;
  /** Why it stopped by itself. */
  failure?: Error;
  /** The votes that its metrics have counted. */
  counted: number;
  /** By partition. */
  lags: (number | undefined)[];
}

export interface Setup {
  kafka?: Partial<KafkaSettings>;
  settings?: SettingsInput;
  /** Puts something between the service and the cluster. */
  wrap?: (transport: Transport, simulation: Simulation) => Transport;
}

class MemoryScratch extends MemoryStore implements ScratchStore {
  write(changes: Iterable<readonly [string, Uint8Array | undefined]>) {
    for (const [key, value] of changes) this.put(key, value);
  }
  size = () => 0;
  close = async () => {};
}

/** It takes over the clock and `Math.random`, until `endSimulation`. */
export class Simulation implements World {
  readonly random: Random;
  readonly cluster: MemoryCluster;
  readonly group: MemoryGroup;
  readonly nodes: Node[] = [];
  readonly journal = recordingLog();
  reach: (point: Point) => void = () => {};
  readonly #setup: Setup;

  constructor(seed = 1, setup: Setup = {}) {
    vi.useRealTimers();
    vi.useFakeTimers({
      now: 1e12,
      toFake: ['setTimeout', 'clearTimeout', 'setImmediate', 'Date', 'performance'],
    });
    this.random = new Random(seed);
    Math.random = () => this.random.below(2 ** 30) / 2 ** 30;
    this.cluster = new MemoryCluster(this.random);
    this.group = new MemoryGroup(this.cluster);
    this.#setup = setup;
  }

  start({ kafka, settings = this.#setup.settings }: Setup = {}): Node {
    const transport = new MemoryTransport(this);
    const url = `http://node-${this.nodes.length}`;
    const ignore = () => {};
    const observer: Observer = {
      ...{ watchStep: () => ignore, project: ignore, stateSize: ignore, restored: ignore },
      ...{ published: ignore, fetched: ignore, advanced: ignore },
      lag: (partition, records) => (node.lags[partition] = records),
      committed: ({ chunks }) => chunks.forEach(({ votes }) => (node.counted += votes)),
    };
    const service = new PartitionedService({
      kafka: kafkaSettingsSchema.parse({
        partitions: 2,
        ...this.#setup.kafka,
        ...kafka,
      }),
      settings,
      observer,
      log: this.journal.log,
      url,
      transport: this.#setup.wrap?.(transport, this) ?? transport,
      openCodecs: async () => CODECS,
      scratch: { openStore: () => new MemoryScratch(), mark: ignore, close: async () => {} },
    });
    const node: Node = { url, service, transport, counted: 0, lags: [] };
    service.done.catch((error) => (node.failure = error));
    this.nodes.push(node);
    return node;
  }

  send({ partition, value }: Delivery, topic = 'bila.votes'): void {
    this.cluster.log(topic, partition).append({ key: null, value: Buffer.from(value) });
  }

  /** Runs the clock until `condition` holds. */
  async until(what: string, condition: () => unknown): Promise<void> {
    const deadline = Date.now() + DEADLINE_MS;
    // A real turn of the event loop lets every promise settle before the clock moves.
    for (await turn(); !condition(); await turn()) {
      if (Date.now() > deadline || vi.getTimerCount() === 0) {
        const failures = this.nodes.flatMap(({ failure }) => failure?.stack ?? []);
        const lines = this.journal.lines.slice(-8).map(({ text }) => text);
        throw new Error([`Gave up waiting for ${what}.`, ...failures, ...lines].join('\n'));
      }
      vi.advanceTimersToNextTimer();
    }
  }

  /** Runs the clock until `work` settles. */
  async finish<T>(work: Promise<T>): Promise<T> {
    let settled = false;
    void Promise.allSettled([work]).then(() => (settled = true));
    await this.until('a call to return', () => settled);
    return work;
  }

  pass(ms: number): Promise<unknown> {
    return this.finish(new Promise((resolve) => setTimeout(resolve, ms)));
  }

  history(prefix = 'bila'): History {
    const read = (role: string) => this.cluster.committed(`${prefix}.${role}`);
    const output = ['labels', 'workers', 'alerts'].flatMap(read);
    return { input: this.cluster.committed('bila.votes'), output, rejected: read('rejected') };
  }
}

export function endSimulation(): void {
  vi.useRealTimers();
  Math.random = realRandom;
}
