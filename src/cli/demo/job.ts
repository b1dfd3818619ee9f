// The demo's crowd works a job as a marketplace's would: over HTTP, by asking for assignments and posting votes.
import { setTimeout } from 'node:timers/promises';
import type { Crowd } from '../../evaluation/simulation/crowd.js';
import { DEMO_TASKS, extrasOn } from '../../evaluation/simulation/demo-crowd.js';
import type { Chunk, TaskItem, Vote } from '../../messages/chunk.js';
import { Random } from '../../model/random.js';
import type { Assignment } from '../../service/assignments/assignment.js';
import type { Receipt } from '../../service/service.js';
import { reviewOf } from './reviews.js';

/** The tasks that are registered whenever work runs short. At a high rate it is more: as many as a second has votes. */
const WAVE = 200;
const MOST_WAVE = 3000;
/** A lease's seconds, and the share of batches that a worker walks away from. */
const LEASE = { seconds: 10, abandoned: 0.02 };
/** Each worker comes about this often in a second, at a rate that is high enough to fill their batches. */
const VISITS = 0.3;
const MOST_BATCH = 100;
const IDLE_MS = 1000;

export class DemoJob {
  readonly #url: string;
  readonly #project: string;
  readonly #crowd: Crowd;
  readonly #random = new Random(1);
  #registered = 0;

  constructor(url: string, project: string, crowd: Crowd) {
    this.#url = url;
    this.#project = project;
    this.#crowd = crowd;
  }

  /** Sends the known answers of the tasks that have had their votes, and registers the first that have had none. */
  async open(): Promise<void> {
    const extras = extrasOn(this.#nextIds(DEMO_TASKS), this.#crowd);
    // Gold is mixed in only if it looks like the other tasks.
    await this.#send({ tasks: extras.gold.map(({ task }) => this.#described(task)), ...extras });
    await this.#register(WAVE);
  }

  /** At about `rate` votes a second, until the signal. */
  async run(rate: number, signal: AbortSignal, afterVisit: () => unknown): Promise<void> {
    const waiting = [...this.#crowd.workers.keys()];
    const limit = Math.min(MOST_BATCH, Math.ceil(rate / VISITS / waiting.length));
    for (let due = performance.now(), before = 0; ;) {
      let given = 0;
      this.#random.shuffle(waiting);
      for (const worker of waiting) {
        const votes = await this.#visit(worker, limit);
        given += votes;
        // A slow spell is not made up for with a burst.
        due = Math.max(due + (1000 * votes) / rate, performance.now());
        await setTimeout(Math.max(0, due - performance.now()), undefined, { signal }).catch(() => {});
        if (signal.aborted) return;
        afterVisit();
      }
      // A crowd that gets nothing even after a new wave is banned, or its project is closed. More tasks will not help.
      if (given === 0) await setTimeout(IDLE_MS, undefined, { signal }).catch(() => {});
      const isShort = given < (limit * waiting.length) / 2;
      if (isShort && (given > 0 || before > 0))
        await this.#register(Math.max(WAVE, Math.min(MOST_WAVE, Math.ceil(rate))));
      before = given;
    }
  }

  /** Returns how many votes the worker gave. */
  async #visit(worker: number, limit: number): Promise<number> {
    const request = { worker: this.#crowd.workers[worker].worker, limit, seconds: LEASE.seconds };
    const { tasks = [] } = await this.#post<{ tasks: Assignment[] }>(
      `projects/${this.#project}/assignments`,
      request,
    );
    if (tasks.length === 0 || this.#random.next() < LEASE.abandoned) return 0;
    // Whoever watches may have registered tasks of their own, of which the crowd knows nothing.
    const votes = tasks.map(({ task }): Vote =>
      /^t[1-9]\d*$/.test(task)
        ? this.#crowd.vote(Number(task.slice(1)) - 1, worker)
        : { task, worker: request.worker, abstain: true },
    );
    return (await this.#send({ votes })).accepted ?? 0;
  }

  async #register(count: number): Promise<void> {
    const ids = this.#nextIds(count);
    await this.#send({ tasks: ids.map((task) => this.#described(task)), ...extrasOn(ids, this.#crowd) });
  }

  #nextIds(count: number): string[] {
    return Array.from({ length: count }, () => `t${++this.#registered}`);
  }

  #described(task: string): TaskItem {
    return { task, text: reviewOf(task, this.#crowd) };
  }

  #send(chunk: Partial<Chunk>): Promise<Partial<Receipt>> {
    return this.#post('chunks', { project: this.#project, ...chunk });
  }

  /** Whoever watches may close or delete the project, so a refusal is an answer like any other. */
  async #post<Answer>(path: string, body: object): Promise<Partial<Answer>> {
    const response = await fetch(`${this.#url}/v1/${path}`, { method: 'POST', body: JSON.stringify(body) });
    if (response.status >= 500)
      throw new Error(`The service failed the simulated crowd: ${await response.text()}`);
    return (await response.json()) as Partial<Answer>;
  }
}
