import type { AnswerFields } from '../../messages/answers.js';
import { DEFAULT_PROJECT, type Answer, type Chunk, type TaskItem } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { type PairSimulator, pairSimulator } from '../answers/pair.js';
import type { Simulator } from '../answers/trial.js';
import { TRIALS, type OtherAnswer } from '../answers/trials.js';
import { batches } from '../order.js';
import type { Plant } from './plant.js';
import { type ChunkOptions, named, Population, type PopulationPlan } from './population.js';
import { seedsOf } from './turnout.js';
import { answerWorker } from './workers/other-answers.js';

export interface AnswerCrowdPlan extends PopulationPlan<Plant> {
  answer: OtherAnswer;
  /** Names, or how many. By default the kind has its own, or none. */
  classes?: number | string[];
  /** For comparisons, of which each task is one. */
  items?: number;
}

/** Unless it is told, a crowd has an item for this many comparisons, and an endless one has a hundred items. */
const TASKS_AN_ITEM = 10;
const ENDLESS_ITEMS = 100;

/** A simulated crowd whose answers are not one class. */
export class AnswerCrowd extends Population<AnswerFields, AnswerFields, Plant> {
  readonly answer: OtherAnswer;
  /** By item, for comparisons. */
  readonly strengths: ReadonlyMap<string, number> | undefined;
  readonly #simulator: Simulator;

  constructor(plan: AnswerCrowdPlan) {
    const { answer, classes } = plan;
    const usual: Simulator & Partial<PairSimulator> = answer === 'pair' ? judgesOf(plan) : TRIALS[answer];
    const simulator = classes === undefined ? usual : withClasses(usual, answer, classes);
    super(plan, {
      truth: (random) => simulator.task(random).truth,
      worker: (group, place) => answerWorker(group, place, answer, simulator),
      fill: Object.assign,
    });
    this.answer = answer;
    this.strengths = usual.strengths;
    this.#simulator = simulator;
  }

  /** For comparisons: each item, with its strength as `value`. */
  *truth(): Generator<Answer> {
    if (this.strengths) for (const [task, value] of this.strengths) yield { task, value };
    else for (let at = 0; at < this.tasks; at++) yield { task: `t${at + 1}`, ...this.taskAt(at).truth };
  }

  /** What a task is, by its index from 0, if tasks of this kind have anything to show. */
  content(index: number): TaskItem | undefined {
    const { content } = this.#simulator.task(this.randomOf(index));
    return content && { task: `t${index + 1}`, ...content };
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
}

function judgesOf({ tasks, items, seed }: AnswerCrowdPlan): PairSimulator {
  const usual = tasks === Infinity ? ENDLESS_ITEMS : Math.max(2, Math.round(tasks / TASKS_AN_ITEM));
  return pairSimulator(items ?? usual, ~seedsOf(seed).task);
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
