import { setMaxListeners } from 'node:events';
import type { ProjectView } from '../messages/project-view.js';
import { assignInTurns } from '../service/assignments/dispatchers.js';
import type { Assignment } from '../service/assignments/assignment.js';
import { InputLog } from '../service/input-log.js';
import {
  type Admit,
  BusyError,
  type Counted,
  type Delegate,
  NotOwnerError,
  type Receipt,
  type Service,
  type WorkRequest,
} from '../service/service.js';
import type { Codecs, InstanceContext } from './partition/context.js';
import { PartitionOwner } from './partition/owner.js';
import { homePartition } from './routing.js';
import { count, submit } from './submit.js';
import { Tickets } from './tickets.js';
import { checkCluster } from './topics/checks.js';
import { prepareTopics, type Topics } from './topics/topics.js';
import { retry, within } from './waiting.js';

/** How long a stop waits for a commit, and then for goodbyes. Cutting either short is as safe as a crash. */
const COMMIT_GRACE_MS = 15_000;
const LEAVE_GRACE_MS = 3000;
const SLOW_START_MS = 3000;

export interface InstanceOptions extends Omit<
  InstanceContext,
  'membership' | keyof Codecs | 'inspect' | 'tickets'
> {
  /** Where the other instances reach this one. */
  url: string;
  /** It may wait for a schema registry, until the signal aborts. */
  openCodecs(signal: AbortSignal): Promise<Codecs>;
}

/** One instance of the service: it holds the partitions that the group gives it, over any transport. */
export class PartitionedService implements Service {
  readonly done: Promise<void>;
  readonly #options: InstanceOptions;
  readonly #stopping = new AbortController();
  readonly #owners = new Map<number, PartitionOwner>();
  readonly #warned = new Set<string>();
  readonly #inputLog: InputLog;
  #running?: { instance: InstanceContext; topics: Topics };
  #inspection?: Promise<Topics>;
  #joined = false;
  #failure?: { error: unknown };

  constructor(options: InstanceOptions) {
    const { signal } = this.#stopping;
    this.#options = options;
    this.#inputLog = new InputLog(options.log);
    setMaxListeners(0, signal);
    const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
    this.done = stopped.then(() => this.#close());
    // The caller may look at `done` only later.
    this.done.catch(() => undefined);
    this.#start(options.openCodecs(signal)).catch((error: unknown) => this.#fail(error));
  }

  ready(): boolean {
    return this.#joined && !this.#stopping.signal.aborted && this.#held().every((owner) => owner.ready);
  }

  takesPosts(): boolean {
    return this.#running !== undefined && !this.#stopping.signal.aborted;
  }

  async submit(message: Uint8Array, admit?: Admit): Promise<Receipt> {
    const { instance, topics } = this.#started();
    return submit({ ...instance, votes: topics.votes, inputLog: this.#inputLog, admit }, message);
  }

  async count(message: Uint8Array, delegate: Delegate, admit?: Admit): Promise<Counted> {
    const { instance, topics } = this.#started();
    const context = { ...instance, votes: topics.votes, inputLog: this.#inputLog, admit };
    return count(context, message, (project) => this.#ownerOf(project), delegate);
  }

  async read<T>(project: string, query: (view: ProjectView | undefined) => T): Promise<T> {
    return (await this.#ownerOf(project)).read((fold) => query(fold.view(project)));
  }

  assign(project: string, request: WorkRequest): Promise<Assignment[] | undefined> {
    return assignInTurns(request, async (turn) =>
      (await this.#ownerOf(project)).read((fold) => turn(fold.dispatcher(project))),
    );
  }

  async projects(): Promise<string[]> {
    this.#started();
    if (!this.#joined) throw new BusyError('This instance is joining its group.');
    const names = await Promise.all(this.#held().map((owner) => owner.read((fold) => fold.names())));
    return names.flat().sort();
  }

  async peers(): Promise<string[]> {
    const { instance, topics } = this.#started();
    const urls = await Promise.all(
      Array.from({ length: topics.votes.partitions }, (_, partition) => instance.membership.owner(partition)),
    );
    return [...new Set(urls.filter((url) => url !== undefined))];
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.done.catch(() => undefined);
  }

  async #start(codecs: Promise<Codecs>): Promise<void> {
    const { transport, url, log } = this.#options;
    const [topics, { decoder, encoder }] = await Promise.all([this.#inspect(), codecs]);
    this.#stopping.signal.throwIfAborted();
    log.info(
      { topic: topics.votes.name, partitions: topics.votes.partitions },
      'Joining the consumer group.',
    );
    const instance: InstanceContext = {
      ...this.#options,
      decoder,
      encoder,
      tickets: new Tickets(this.#stopping.signal),
      inspect: () => this.#inspect(),
      membership: transport.join({
        topic: topics.votes.name,
        url,
        assigned: (partitions) => this.#assign(instance, partitions),
        failed: (error) => this.#fail(error),
      }),
    };
    this.#running = { instance, topics };
    setTimeout(() => void this.#explainDelay(), SLOW_START_MS).unref();
  }

  /** Brokers that cannot make their own topics say only that they have no coordinator. */
  async #explainDelay(): Promise<void> {
    const { transport, log } = this.#options;
    if (this.ready() || this.#stopping.signal.aborted) return;
    const cluster = await transport.admin.cluster().catch(() => undefined);
    if (cluster && !this.ready()) for (const problem of checkCluster(cluster)) log.warn(problem);
  }

  /**
   * A partition that stays is not restored again. If another instance held it in between, this one's writer is
   * fenced: its next commit fails, and it restores then.
   */
  #assign(instance: InstanceContext, partitions: number[]): void {
    if (this.#stopping.signal.aborted) return;
    this.#options.log.info({ partitions }, 'The group has shared out the partitions.');
    this.#joined = true;
    for (const [partition, owner] of this.#owners) if (!partitions.includes(partition)) owner.release();
    for (const partition of partitions) {
      const earlier = this.#owners.get(partition);
      if (earlier && !earlier.released) continue;
      const owner = new PartitionOwner(instance, partition, earlier?.done);
      owner.done.catch((error: unknown) => this.#fail(error));
      this.#owners.set(partition, owner);
    }
    // New input partitions show up as a rebalance, and must stop the instances that get none of them too.
    this.#inspect().catch((error: unknown) => this.#fail(error));
  }

  #inspect(): Promise<Topics> {
    const { transport, kafka, log } = this.#options;
    const warn = (message: string): void => {
      if (!this.#warned.has(message)) log.warn(message);
      this.#warned.add(message);
    };
    const prepare = (): Promise<Topics> => prepareTopics(transport.admin, kafka, warn);
    return (this.#inspection ??= retry('reach the topics', prepare, {
      log,
      signal: this.#stopping.signal,
    }).finally(() => (this.#inspection = undefined)));
  }

  /** Throws `NotOwnerError` or `BusyError` unless this instance holds the project's partition. */
  async #ownerOf(project: string): Promise<PartitionOwner> {
    const { instance, topics } = this.#started();
    const partition = homePartition(project, topics.votes.partitions);
    const owner = this.#owners.get(partition);
    if (owner && !owner.released) return owner;
    const url = await instance.membership.owner(partition);
    if (url === undefined) throw new BusyError(`Partition ${partition} is changing hands.`);
    throw new NotOwnerError(`The project "${project}" is held by the instance at ${url}.`, url);
  }

  #held(): PartitionOwner[] {
    return [...this.#owners.values()].filter((owner) => !owner.released);
  }

  #started(): { instance: InstanceContext; topics: Topics } {
    if (this.#stopping.signal.aborted) throw new BusyError('The service is stopping.');
    if (!this.#running) throw new BusyError('The service is waiting for Kafka.');
    return this.#running;
  }

  #fail(error: unknown): void {
    if (error !== this.#stopping.signal.reason) this.#failure ??= { error };
    this.#stopping.abort();
  }

  async #close(): Promise<void> {
    const owners = [...this.#owners.values()];
    for (const owner of owners) owner.release();
    await within(COMMIT_GRACE_MS, Promise.allSettled(owners.map((owner) => owner.done)), () => []);
    const goodbyes = [this.#options.transport.close()];
    if (this.#running) goodbyes.push(this.#running.instance.membership.leave());
    await within(LEAVE_GRACE_MS, Promise.allSettled(goodbyes), () => []);
    await this.#options.scratch.close();
    if (this.#failure) throw this.#failure.error;
  }
}
