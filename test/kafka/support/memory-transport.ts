import {
  type Admin,
  BrokerError,
  type Member,
  type Membership,
  type NewRecord,
  type Reader,
  type Transport,
  type Writer,
} from '../../../src/kafka/transport.js';
import type { Random } from '../../../src/model/random.js';
import type { MemoryCluster } from './memory-cluster.js';
import type { MemoryGroup, Seat } from './memory-group.js';

export const SESSION_MS = 3000;
const HEARTBEAT_MS = 1000;

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** The moment before a call takes effect, or the moment after, when the caller does not know of it yet. */
export interface Point {
  name: string;
  transport: MemoryTransport;
  /** Before a call: makes it take effect, as a request does that arrives after its caller gave up. */
  effect?: () => unknown;
}

export interface World {
  cluster: MemoryCluster;
  group: MemoryGroup;
  random: Random;
  /** Throws to fail the call. */
  reach(point: Point): void;
}

/** One instance's connection to a cluster in memory. Every call takes time, and passes two points. */
export class MemoryTransport implements Transport {
  readonly admin: Admin;
  readonly #world: World;
  #seat?: Seat;
  #thawed?: Promise<unknown>;

  constructor(world: World) {
    const { cluster } = (this.#world = world);
    this.admin = {
      cluster: () => this.#call('cluster', () => cluster.facts),
      describe: (topic) => this.#call(`describe ${topic}`, () => cluster.describe(topic)),
      create: (plans) =>
        this.#call('create', () => {
          for (const { topic, partitions, config, replicas } of cluster.refusal ? [] : plans) {
            if (!cluster.topics.has(topic)) cluster.create(topic, partitions, config, replicas);
          }
          return cluster.refusal;
        }),
      bounds: (topic, partition) =>
        this.#call(`bounds ${topic}`, () => {
          const { start, stable } = cluster.log(topic, partition);
          return { start, end: stable };
        }),
    };
  }

  /** Nothing gets in or out for `ms`. The group drops a member that is silent for a session. */
  freeze(ms: number): void {
    if (this.#thawed) return;
    const { group } = this.#world;
    if (ms > SESSION_MS) setTimeout(() => this.#seat && group.remove(this.#seat), SESSION_MS);
    this.#thawed = new Promise((thaw) => ms < Infinity && setTimeout(thaw, ms)).then(() => {
      this.#thawed = undefined;
      // It learns that it was dropped only at its next heartbeat, and is a zombie until then.
      setTimeout(() => this.#seat && !this.#thawed && group.add(this.#seat), HEARTBEAT_MS);
    });
  }

  reader(topic: string, partition: number): Reader {
    const { cluster } = this.#world;
    return {
      fetch: (offset) => this.#call(`fetch ${topic}`, () => cluster.fetch(topic, partition, offset)),
      close: () => undefined,
    };
  }

  async fence(id: string): Promise<Writer> {
    const writer = await this.#call('fence', () => this.#world.cluster.writer(id));
    return {
      send: async (...batches) => {
        for (const batch of batches) await this.#call(`send ${batch.topic}`, () => writer.send(batch));
      },
      commit: () => this.#call('commit', () => writer.commit()),
      close: () => undefined,
    };
  }

  append(topic: string, partition: number, record: NewRecord): Promise<boolean> {
    const { cluster } = this.#world;
    return this.#call('append', () => {
      if (!cluster.fits(topic, [record])) return false;
      cluster.log(topic, partition).append(record);
      return true;
    });
  }

  join(member: Member): Membership {
    const { group } = this.#world;
    const seat: Seat = {
      member,
      held: [],
      notify: () => void this.#travel().then(() => group.seats.has(seat) && member.assigned(seat.held)),
    };
    this.#seat = seat;
    void this.#travel().then(() => this.#seat && group.add(seat));
    return {
      confirmed: async () => {
        do await pause(HEARTBEAT_MS);
        while (this.#thawed || !group.seats.has(seat));
      },
      owner: async (partition) =>
        [...group.seats].find((other) => other !== seat && other.held.includes(partition))?.member.url,
      mirror: (topic, partition, offset) =>
        void setTimeout(
          () => this.#thawed ?? group.offsets.set(`${topic}/${partition}`, offset),
          HEARTBEAT_MS,
        ),
      leave: async () => {
        await this.#travel();
        this.#seat = undefined;
        group.remove(seat);
      },
    };
  }

  async close(): Promise<void> {}

  async #call<T>(name: string, effect: () => T | Promise<T>): Promise<T> {
    await this.#pass({ name: `before ${name}`, transport: this, effect });
    const result = await effect();
    await this.#pass({ name: `after ${name}`, transport: this });
    return result;
  }

  async #pass(point: Point): Promise<void> {
    await this.#travel();
    this.#world.reach(point);
    await this.#thawed;
    if (this.#world.cluster.down) throw new BrokerError('No broker answers.');
  }

  async #travel(): Promise<void> {
    await pause(1 + this.#world.random.below(4));
    await this.#thawed;
  }
}
