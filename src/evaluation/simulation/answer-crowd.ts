import type { AnswerFields } from '../../messages/answers.js';
import { DEFAULT_PROJECT, type Answer, type Chunk, type TaskItem, type Vote } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { Random } from '../../model/random.js';
import { pairSimulator } from '../answers/pair.js';
import type { Simulator } from '../answers/trial.js';
import { named, type ChunkOptions, type CrowdPlan, type WorkerTruth } from './crowd.js';
import { batches } from '../order.js';
import type { Plant } from './plant.js';
import { seedsOf, Turnout, type CrowdOrder, type Seeds } from './turnout.js';
import { TRIALS, type OtherAnswer } from '../answers/trials.js';
import { trialWorker, type TrialTask, type TrialWorker } from './workers/other-answers.js';

export interface AnswerCrowdPlan extends Omit<CrowdPlan, 'workers' | 'shares'> {
  answer: OtherAnswer;
  /** A number means that many honest workers. */
  workers: number | Plant[];
  /** For comparisons, of which each task is one. */
  items?: number;
}

/** Unless it is told, a crowd has an item for this many comparisons, and an endless one has a hundred items. */
const TASKS_AN_ITEM = 10;
const ENDLESS_ITEMS = 100;

/** As `Crowd`, for the answers that are not one class. */
export class AnswerCrowd {
  readonly answer: OtherAnswer;
  readonly tasks: number;
  readonly workers: WorkerTruth<Plant['kind']>[] = [];
  /** By item, for comparisons. */
  readonly strengths: ReadonlyMap<string, number> | undefined;
  readonly #simulator: Simulator;
  readonly #segments: string[];
  readonly #replies: TrialWorker['reply'][] = [];
  readonly #turnout: Turnout;
  readonly #seeds: Seeds;

  constructor(plan: AnswerCrowdPlan) {
    const { answer, tasks, workers } = plan;
    this.answer = answer;
    this.tasks = tasks;
    this.#seeds = seedsOf(plan.seed);
    this.#segments = named(plan.segments ?? 0, 's');
    if (answer === 'pair') {
      const usual = tasks === Infinity ? ENDLESS_ITEMS : Math.max(2, Math.round(tasks / TASKS_AN_ITEM));
      const simulator = pairSimulator(plan.items ?? usual, ~this.#seeds.task);
      [this.#simulator, this.strengths] = [simulator, simulator.strengths];
    } else this.#simulator = TRIALS[answer];
    if (plan.classes !== undefined) this.#simulator = withClasses(this.#simulator, answer, plan.classes);

    const groups: Plant[] = typeof workers === 'number' ? [{ kind: 'honest', count: workers }] : workers;
    const setting = { answer, simulator: this.#simulator, segments: this.#segments };
    const activities: number[] = [];
    for (const [index, group] of groups.entries()) {
      for (let member = 0; member < group.count; member++) {
        const random = Random.at(this.#seeds.worker, this.workers.length);
        const { traits, reply } = trialWorker(group, { ...setting, group: index, member, random });
        this.#replies.push(reply);
        this.workers.push({ worker: `w${this.workers.length + 1}`, kind: group.kind, ...traits });
        activities.push(group.activity ?? 1);
      }
    }
    this.#turnout = new Turnout(plan, activities, this.#seeds);
  }

  /** For comparisons: each item, with its strength as `value`. */
  *truth(): Generator<Answer> {
    if (this.strengths) for (const [task, value] of this.strengths) yield { task, value };
    else for (let at = 0; at < this.tasks; at++) yield { task: `t${at + 1}`, ...this.#task(at).truth };
  }

  /** What a task is, by its index from 0, if tasks of this kind have anything to show. */
  content(index: number): TaskItem | undefined {
    const { content } = this.#simulator.task(Random.at(this.#seeds.task, index));
    return content && { task: `t${index + 1}`, ...content };
  }

  /** What any worker would say of any task, both by index from 0. */
  vote(task: number, worker: number): Vote {
    return this.#vote(this.#task(task), worker);
  }

  votes(order: CrowdOrder = 'task'): Generator<Vote> {
    return this.#turnout.votes(
      order,
      (index) => this.#task(index),
      (task, worker) => this.#vote(task, worker),
    );
  }

  /** The votes as chunks, with no flush. The first declares the kind, and each has the tasks that are new in it. */
  *chunks({ size = 1000, order = 'task', project = DEFAULT_PROJECT }: ChunkOptions = {}): Generator<Chunk> {
    const { classes } = this.#simulator;
    let opening: Partial<Chunk> = {
      settings: { answer: this.answer },
      ...(classes && { classes: [...classes] }),
    };
    const hasContent = this.content(0) !== undefined;
    let sent = new Set<string>();
    for (const votes of batches(this.votes(order), size)) {
      const fresh = hasContent
        ? [...new Set(votes.map(({ task }) => task))].filter((task) => !sent.has(task))
        : [];
      const tasks = fresh.flatMap((task) => this.content(Number(task.slice(1)) - 1) ?? []);
      // By task, only the last can come again.
      if (order === 'task') sent = new Set([votes[votes.length - 1].task]);
      else for (const task of fresh) sent.add(task);
      yield { project, ...opening, ...(tasks.length > 0 && { tasks }), votes };
      opening = {};
    }
  }

  #task(index: number): TrialTask {
    const random = Random.at(this.#seeds.task, index);
    const { truth } = this.#simulator.task(random);
    return { index, truth, segment: random.below(this.#segments.length), seed: random.below(2 ** 32) };
  }

  #vote(task: TrialTask, worker: number): Vote {
    const answer: AnswerFields = this.#replies[worker](task, Random.at(task.seed, worker));
    const vote: Vote = { task: `t${task.index + 1}`, worker: this.workers[worker].worker, ...answer };
    if (this.#segments.length > 0) vote.segment = this.#segments[task.segment];
    return vote;
  }
}

function withClasses(simulator: Simulator, answer: OtherAnswer, classes: number | string[]): Simulator {
  if (!simulator.withClasses) throw new InputError(`--classes cannot go with --answer ${answer}.`);
  // Numbers keep their order in a table, which cannot declare one.
  const names = named(classes, answer === 'ordinal' ? '' : 'c');
  const least = answer === 'ordinal' ? 2 : 1;
  if (names.length < least || new Set(names).size < names.length)
    throw new InputError(`This crowd needs ${least} or more classes, each with its own name.`);
  return simulator.withClasses(names);
}
