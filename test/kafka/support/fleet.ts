// Real `bila serve` processes on real brokers, with a load to put on them and a verdict on what came out.
import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { KafkajsTransport } from '../../../src/kafka/kafkajs-transport.js';
import { kafkaSettingsSchema } from '../../../src/kafka/settings.js';
import { retry } from '../../../src/kafka/waiting.js';
import { SILENT_LOG } from '../../../src/service/log.js';
import { bilaPath } from '../../support/cli.js';
import { freePort, type Running, scratchFolder, start, waitFor } from '../../support/processes.js';
import type { Route } from '../../support/route.js';
import { check, type History, type Verdict } from './checker.js';
import { follow, readTopic, underReplicated } from './kcat.js';
import { type Delivery, serialOf, workload, type WorkloadPlan } from './workload.js';

const DEADLINE_MS = 240_000;
const STUBBORN = { log: SILENT_LOG, signal: new AbortController().signal };

export type Instance = Running & { url: string; route?: Route };

export interface FleetPlan extends WorkloadPlan {
  brokers: string[];
  /** With these, each instance reaches the brokers by one of its own. */
  routes?: Route[];
  sessionMs: number;
  /** How often the state topic rolls a segment, which can then be compacted. */
  stateSegmentMs: number;
}

export class Fleet {
  readonly prefix = `fleet-${randomUUID().slice(0, 8)}`;
  /** The instances that have not been told to end. */
  readonly instances = new Set<Instance>();
  readonly transport: KafkajsTransport;
  readonly #plan: FleetPlan;
  readonly #deliveries: Generator<Delivery, never>;
  /** The chunks that were sent and have not been seen committed. */
  readonly #awaited = new Set<number>();
  readonly #folder = scratchFolder();
  #follower?: Running;
  #committed = 0;

  private constructor(plan: FleetPlan) {
    this.#plan = plan;
    this.#deliveries = workload(plan);
    this.transport = new KafkajsTransport(kafkaSettingsSchema.parse({ brokers: plan.brokers }), SILENT_LOG);
  }

  /** Makes the topics. The outputs are not compacted, so that a record published twice stays to be seen. */
  static async open(plan: FleetPlan): Promise<Fleet> {
    const fleet = new Fleet(plan);
    const { admin } = fleet.transport;
    const compacted = {
      'cleanup.policy': 'compact',
      'segment.ms': `${plan.stateSegmentMs}`,
      'min.cleanable.dirty.ratio': '0.1',
    };
    const topics = ['votes', 'labels', 'workers', 'alerts', 'rejected', 'state'].map((role) => ({
      topic: `${fleet.prefix}.${role}`,
      partitions: plan.partitions,
      config: role === 'state' ? compacted : {},
    }));
    await retry('create the topics', () => admin.create(topics), STUBBORN);
    await waitFor('the topics', () => admin.bounds(`${fleet.prefix}.rejected`, 0));
    fleet.#follower = follow(plan.brokers, `${fleet.prefix}.rejected`);
    createInterface(fleet.#follower.child.stdout!).on('line', (line) => {
      if (fleet.#awaited.delete(serialOf(line))) fleet.#committed++;
    });
    return fleet;
  }

  /** Starts an instance, and does not wait for it. `program` may be that of another release. */
  async join(program = bilaPath): Promise<Instance> {
    const port = await freePort();
    const route = this.#plan.routes?.find(
      (free) => ![...this.instances].some((other) => other.route === free),
    );
    const running = start(process.execPath, [
      ...[
        program,
        'serve',
        '--brokers',
        (route ?? this.#plan).brokers.join(),
        '--state',
        this.#folder,
        '--topic-prefix',
        this.prefix,
      ],
      ...['--port', `${port}`, '--output-format', 'json', '--session-timeout-ms', `${this.#plan.sessionMs}`],
    ]);
    const instance = Object.assign(running, { url: `http://127.0.0.1:${port}`, route });
    this.instances.add(instance);
    return instance;
  }

  end(instance: Instance, signal: NodeJS.Signals) {
    this.instances.delete(instance);
    return instance.stop(signal);
  }

  /** The partitions that the group last gave an instance. */
  held({ stderr }: Instance): number[] {
    return JSON.parse([...stderr.matchAll(/"partitions":(\[.*?\])/g)].at(-1)?.[1] ?? '[]');
  }

  /** Waits until the instances are ready, and each has a share of the partitions. */
  settled(): Promise<unknown> {
    return this.until('the instances to share the partitions', async () => {
      const shares = [...this.instances].map((instance) => this.held(instance));
      const all = shares.flat();
      const shared = all.length === this.#plan.partitions && new Set(all).size === all.length;
      if (!shared || shares.some((share) => share.length === 0)) return false;
      for (const { url } of this.instances) if (!(await fetch(`${url}/readyz`)).ok) return false;
      return true;
    });
  }

  /** Sends the next chunks one after another, through any outage. */
  async send(chunks: number): Promise<void> {
    for (let sent = 0; sent < chunks; sent++) {
      const { partition, value } = this.#deliveries.next().value;
      const record = { key: null, value: Buffer.from(value) };
      this.#awaited.add(serialOf(value));
      await retry('send', () => this.transport.append(`${this.prefix}.votes`, partition, record), STUBBORN);
    }
  }

  /** Waits for more chunks to be committed. */
  progress(chunks: number): Promise<unknown> {
    const goal = this.#committed + chunks;
    return this.until('progress', () => this.#committed >= goal || this.#awaited.size === 0, 5);
  }

  caughtUp(): Promise<unknown> {
    return this.until('every chunk to be committed', () => this.#awaited.size === 0);
  }

  /** Waits until every replica is in sync, so that the loss of another broker is one that Kafka can bear. */
  replicated(): Promise<unknown> {
    return this.until('the replicas', async () => (await underReplicated(this.#plan.brokers)) === 0, 300);
  }

  /** Gives up at once if an instance has ended by itself. */
  async until(what: string, probe: () => unknown, intervalMs?: number): Promise<unknown> {
    const giveUp = () =>
      [...this.instances].some(({ child }) => (child.exitCode ?? child.signalCode) !== null);
    try {
      return await waitFor(what, probe, { timeoutMs: DEADLINE_MS, intervalMs, giveUp });
    } catch (error) {
      const logs = [...this.instances].map(({ url, stderr }) => `${url}:\n${stderr.slice(-3000)}`);
      throw new Error([`Gave up waiting for ${what}.`, ...logs].join('\n'), { cause: error });
    }
  }

  /** Lets the instances finish, stops them, and checks all that they committed. */
  async verdict(): Promise<Verdict> {
    return check(await this.history());
  }

  /** Lets the instances finish, stops them, and reads all that they committed. */
  async history(): Promise<History> {
    await this.caughtUp();
    await this.settled();
    for (const { code, stderr } of await Promise.all(
      [...this.instances].map((one) => this.end(one, 'SIGTERM')),
    )) {
      if (code !== 0) throw new Error(`An instance exited with ${code}:\n${stderr.slice(-3000)}`);
    }
    const read = (role: string) => readTopic(this.#plan.brokers, `${this.prefix}.${role}`);
    const [input, rejected, ...outputs] = await Promise.all(
      ['votes', 'rejected', 'labels', 'workers', 'alerts'].map(read),
    );
    return { input, rejected, output: outputs.flat() };
  }

  async close(): Promise<void> {
    await Promise.all([...this.instances].map((instance) => this.end(instance, 'SIGKILL')));
    await Promise.all([this.#follower?.stop('SIGKILL'), this.transport.close()]);
  }
}
