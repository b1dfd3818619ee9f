// A real crowd works a job through the HTTP API, and nothing else.
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import type { ListedTask } from '../../src/messages/lists.js';
import type { WorkerRecord } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import type { Assignment } from '../../src/service/assignments/assignment.js';
import { accuracyOf, type Dataset } from '../../test/support/datasets.js';

/** Workers who ask at once, the tasks that each asks for, and the share of their batches that they walk away from. */
const CROWD = { atOnce: 32, limit: 20, abandoned: 0.05 };

/** A GET, or with a body a POST. */
export type Call = <Answer>(path: string, body?: object) => Promise<Answer>;

export interface JobOptions {
  project: string;
  settings?: SettingsInput;
  seed?: number;
  /** Of a lease. */
  seconds?: number;
}

export interface JobResult {
  /** The share of the data's votes that were given. */
  bought: number;
  accuracy: number;
  /** Leases that were left to expire. */
  expired: number;
  /** Tasks that ended open, and those of them for which a worker who may work still had a vote that would have counted. */
  open: number;
  stranded: number;
}

/** Not fetch, which takes longer over a request than the service does. */
export function callTo(url: string): Call {
  const agent = new Agent({ keepAlive: true });
  return async <Answer>(path: string, body?: object): Promise<Answer> => {
    const sent = request(url + path, { agent, method: body ? 'POST' : 'GET' }).end(JSON.stringify(body));
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    const answer = await text(response);
    if (response.statusCode !== 200) throw new Error(`${path}: ${response.statusCode} ${answer}`);
    return JSON.parse(answer) as Answer;
  };
}

export interface Job {
  /** The workers come until none of them is given anything. Says whether any was. */
  work(): Promise<boolean>;
  /** As docs/jobs.md says: a flush, and the work that it reopens, until a flush brings none. Then the project is closed. */
  finish(): Promise<void>;
  result(): Promise<JobResult>;
}

/** Registers the tasks. A worker gives the answer that they gave in the data, and abstains from a task that they never had. */
export async function startJob(call: Call, { votes, truth }: Dataset, options: JobOptions): Promise<Job> {
  const { project, settings, seed = 1, seconds = 2 } = options;
  const base = `/v1/projects/${project}`;
  const random = new Random(seed);
  const unspent = new Map<string, Map<string, string>>();
  for (const { task, worker, label } of votes)
    unspent.set(worker, (unspent.get(worker) ?? new Map<string, string>()).set(task, label));
  const total = [...unspent.values()].reduce((sum, own) => sum + own.size, 0);
  const tasks = [...new Set(votes.map(({ task }) => task))].map((task) => ({ task }));
  random.shuffle(tasks);
  const post = async (chunk: object): Promise<void> => {
    const { rejected } = await call<{ rejected: unknown[] }>('/v1/chunks', { project, ...chunk });
    if (rejected.length > 0) throw new Error(JSON.stringify(rejected[0]));
  };
  await post({ settings, tasks });

  const voters = new Map(tasks.map(({ task }) => [task, new Set<string>()]));
  let [given, bought, expired, lastExpiry] = [0, 0, 0, 0];
  /** Says whether the worker was given anything. */
  const serve = async (worker: string): Promise<boolean> => {
    const asked = { worker, limit: CROWD.limit, seconds };
    const { tasks: batch } = await call<{ tasks: Assignment[] }>(`${base}/assignments`, asked);
    if (batch.length === 0) return false;
    given += batch.length;
    if (random.next() < CROWD.abandoned) {
      expired += batch.length;
      lastExpiry = Math.max(lastExpiry, Date.parse(batch[0].expires));
      return true;
    }
    const own = unspent.get(worker)!;
    const answers = batch.map(({ task }) => ({
      task,
      worker,
      label: own.get(task),
      abstain: !own.has(task),
    }));
    const spent = batch.filter(({ task }) => own.delete(task));
    for (const { task } of spent) voters.get(task)!.add(worker);
    bought += spent.length;
    await post({ votes: answers });
    return true;
  };
  const work = async (): Promise<boolean> => {
    const earlier = given;
    for (let isDone = false; !isDone;) {
      const [before, began, waiting] = [given, Date.now(), [...unspent.keys()]];
      random.shuffle(waiting);
      let desks = CROWD.atOnce;
      // Fewer come at once when work is short, or the end of a job would be nearly all empty answers.
      const desk = async (): Promise<void> => {
        while (waiting.length > 0 && ((await serve(waiting.pop()!)) || desks === 1));
        desks -= 1;
      };
      await Promise.all(Array.from({ length: CROWD.atOnce }, desk));
      if (given > before) continue;
      isDone = began >= lastExpiry;
      await setTimeout(Math.max(0, lastExpiry - Date.now()));
    }
    return given > earlier;
  };
  const finish = async (): Promise<void> => {
    do await post({ flush: true });
    while (await work());
    await post({ settings: { closed: true } });
  };

  const result = async (): Promise<JobResult> => {
    const open = await listOf<ListedTask>(call, `${base}/tasks?status=open`);
    const reports = new Map(
      (await listOf<WorkerRecord>(call, `${base}/workers`)).map((one) => [one.worker, one]),
    );
    const couldAdd = (worker: string, task: string): boolean =>
      unspent.get(worker)!.has(task) &&
      reports.get(worker)?.status !== 'spammer' &&
      !reports.get(worker)?.correlatedWith.some((partner) => voters.get(task)!.has(partner));
    const stranded = open.filter(({ task }) =>
      [...unspent.keys()].some((worker) => couldAdd(worker, task)),
    ).length;
    const labels = await listOf<ListedTask>(call, `${base}/tasks?minVotes=1`);
    const accuracy = accuracyOf(new Map(labels.map(({ task, label }) => [task, label!])), truth);
    return { bought: bought / total, accuracy, expired, open: open.length, stranded };
  };
  return { work, finish, result };
}

async function listOf<Item>(call: Call, path: string): Promise<Item[]> {
  const items: Item[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: { items: Item[]; next: string | null } = await call(
      `${path}${path.includes('?') ? '&' : '?'}limit=1000&cursor=${cursor}`,
    );
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}
