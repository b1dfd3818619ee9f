import { Aggregator as Engine } from './engine/aggregator.js';
import { DEFAULT_PROJECT } from './messages/chunk.js';
import type { TaskContent, WorkerKind } from './messages/chunk.js';
import { InputError } from './messages/errors.js';
import { MemoryStore } from './store/memory-store.js';
import type { ListedTask, ListedVote, Page, PageRequest } from './messages/lists.js';
import type { Outcome } from './messages/outcome.js';
import type {
  ExplainedVote,
  Plan,
  ProjectReport,
  ProjectTotals,
  SimilarTask,
  TaskOffer,
  TasksToCheck,
  WorkerOffer,
} from './messages/project-view.js';
import type { AlertRecord, LabelRecord, WorkerRecord } from './messages/records.js';
import type { Settings, SettingsInput } from './messages/settings.js';
import type { Store } from './messages/store.js';
import { quote } from './messages/wording.js';
import { allRejections, checkChunk } from './formats/checks/chunk.js';
import { refuseConflict } from './formats/checks/settings.js';

/** An id or a class. It is kept as a string, so `7` and `'7'` are the same. */
export type Id = string | number | bigint | boolean;

/** An answer that is no class. A project takes the fields of its kind, and docs/answers.md describes each. */
export interface AnswerInput {
  value?: number | null;
  /** A range, in place of `value`. */
  low?: number | null;
  high?: number | null;
  labels?: readonly Id[] | null;
  tags?: readonly string[] | null;
  spans?: readonly { start: number; end: number; label?: Id }[] | null;
  text?: string | null;
  boxes?: readonly { x: number; y: number; width: number; height: number; label?: Id }[] | null;
  /** Each is x1, y1, x2, y2 and so on. */
  polygons?: readonly (readonly number[])[] | null;
}

/** Which of two items is the better: `left`, `right` or `'tie'`. A `task` keeps apart comparisons of the same two. */
export interface ComparisonInput {
  task?: Id | null;
  left: Id;
  right: Id;
  winner?: Id | null;
}

/** What a worker said of a task. It has exactly one of an answer, `abstain` and `retract`. */
export interface VoteInput extends AnswerInput {
  task: Id;
  worker: Id;
  label?: Id | null;
  oneOf?: readonly Id[] | null;
  abstain?: boolean | null;
  retract?: boolean | null;
  /** From 0 to 1. */
  confidence?: number | null;
  segment?: Id | null;
  /** The answer that was on the worker's screen, such as a pre-label. */
  shown?: Id | AnswerInput | null;
  /** ISO 8601 or epoch milliseconds. It orders nothing. */
  time?: string | number | Date | null;
  /** Your own name for this vote, by which a later chunk can `withdraw` it. */
  ref?: Id | null;
}

/** What a task is. */
interface TaskInput extends Omit<TaskContent, 'features' | 'links'> {
  task: Id;
  /** Null or NaN is a missing one. */
  features?: readonly (number | null)[] | Float32Array | Float64Array;
  links?: readonly Id[];
}

/** A task's known answer, or the taking back of one. */
type KnownInput =
  | { task: Id; label: Id }
  | ({ task: Id; retract?: boolean } & AnswerInput)
  | (ComparisonInput & { retract?: boolean });

/** A message of votes. docs/messages.md describes each field. */
export interface ChunkInput {
  project?: string;
  delete?: boolean;
  settings?: SettingsInput;
  classes?: readonly Id[];
  workers?: readonly { worker: Id; kind?: WorkerKind; group?: string; banned?: boolean; erase?: boolean }[];
  tasks?: readonly TaskInput[];
  gold?: readonly (KnownInput | (KnownInput & { ref: Id }))[];
  votes?: readonly (VoteInput | (ComparisonInput & Omit<VoteInput, 'task'>))[];
  undoRefs?: readonly Id[];
  withdraw?: readonly Id[];
  audits?: readonly KnownInput[];
  predictions?: readonly (
    | { task: Id; model: Id; label: Id }
    | { task: Id; model: Id; label?: Id; probabilities: Record<string, number> }
  )[];
  flush?: boolean;
}

export interface AggregatorOptions {
  /** By default, the project that the first chunk names, or `default`. */
  project?: string;
  /** The only classes. Without them, a class is learnt when it first appears. */
  classes?: readonly Id[];
  settings?: SettingsInput;
  /** Where state is kept, by default in memory. A store that holds the project resumes it. */
  store?: Store;
}

const OFFERS = 10;
const OPTIONS = ['project', 'classes', 'settings', 'store'];

/** One project: votes in, labels and worker reports out. The same votes in the same order give the same result. */
export class Aggregator {
  readonly #store: Store;
  readonly #settings: SettingsInput;
  #engine: Engine;
  #isNamed: boolean;

  /** Throws `InputError` if an option is wrong. */
  constructor(options: AggregatorOptions = {}) {
    const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
    if (unknown !== undefined) {
      throw new InputError(`Unknown option ${quote(unknown)}. A setting goes in { settings: { ... } }.`);
    }
    const { project, classes, settings, store = new MemoryStore() } = options;
    const { chunk, rejected } = checkChunk({ project, classes, settings });
    if (!chunk || rejected.length > 0) throw new InputError(rejected[0].message);
    this.#store = store;
    this.#settings = { ...chunk.settings, ...(chunk.classes && { classes: chunk.classes }) };
    refuseConflict(this.#settings);
    this.#isNamed = project !== undefined;
    this.#engine = new Engine({ project: chunk.project, settings: this.#settings, store });
  }

  get project(): string {
    return this.#engine.project;
  }

  get settings(): Settings {
    return this.#engine.settings;
  }

  get classes(): readonly string[] {
    return this.#engine.exists ? this.#engine.classes : this.settings.classes;
  }

  /** Learns from a chunk of any size. Bad input is never thrown: it is in `rejected`, by its index in `input`. */
  push(input: ChunkInput): Outcome {
    const checked = checkChunk(input, { project: this.project, maxItems: Infinity });
    const { chunk } = checked;
    if (!chunk) return { removed: [], records: [], rejected: checked.rejected, accepted: 0 };
    if (!this.#isNamed && chunk.project !== DEFAULT_PROJECT) {
      this.#engine = new Engine({ project: chunk.project, settings: this.#settings, store: this.#store });
    }
    this.#isNamed = true;
    if (chunk.project !== this.project) {
      const message = `this aggregator is for the project ${quote(this.project)}, not ${quote(chunk.project)}`;
      return { removed: [], records: [], rejected: [{ reason: 'invalid', message }], accepted: 0 };
    }
    const outcome = this.#engine.push(chunk);
    outcome.rejected = allRejections(checked, outcome.rejected);
    return outcome;
  }

  /** Re-scores the remembered tasks with all that is known now. Call it at the end of the input. */
  flush(): Outcome {
    return this.push({ flush: true });
  }

  /** Puts all that has changed into the store. */
  save(): void {
    this.#engine.save();
  }

  totals(): ProjectTotals {
    return this.#engine.totals();
  }

  /** How the project stands. It reads every remembered task. */
  report(): ProjectReport {
    return this.#engine.report();
  }

  /** The task's label as last published. */
  label(task: Id): LabelRecord | undefined {
    return this.#engine.label(String(task));
  }

  /** Every label, in the order in which the tasks first appeared. */
  labels(): Iterable<LabelRecord> {
    return this.#engine.labels();
  }

  /** Every task with its content, in the same order. One that has no label yet is `open`, with a `label` of null. */
  tasks(): Iterable<ListedTask> {
    return allPages((page) => this.#engine.listTasks({}, { ...page, content: true }));
  }

  /** The task's votes, and how far each moved its label. */
  explain(task: Id): ExplainedVote[] | undefined {
    return this.#engine.explain(String(task));
  }

  /** A sentence on why the task's label is not the answer with the most votes, or null if it is. */
  reason(task: Id): string | null | undefined {
    return this.#engine.reason(String(task));
  }

  /** What `tasks` has said of it. Its `features` come only if they are asked for. */
  content(task: Id, withFeatures = false): TaskContent | undefined {
    return this.#engine.content(String(task), withFeatures);
  }

  /** The voted tasks that are most like it, nearest first. None until the nearest neighbours have earned a weight. */
  similarTasks(task: Id): SimilarTask[] {
    return this.#engine.similarTasks(String(task));
  }

  /** The worker's report as of now. */
  worker(worker: Id): WorkerRecord | undefined {
    return this.#engine.worker(String(worker));
  }

  workers(): Iterable<WorkerRecord> {
    return this.#engine.workers();
  }

  /** The worker's votes, each beside its task's label. */
  votesOf(worker: Id): Iterable<ListedVote> {
    return allPages((page) => this.#engine.listVotes(String(worker), {}, page));
  }

  /** Newest first. */
  alerts(): Iterable<AlertRecord> {
    return this.#engine.alerts();
  }

  /** The open tasks on which one more vote is worth most: from this worker, who may be new, or from anyone. */
  nextTasks(limit: number = OFFERS, worker?: Id): TaskOffer[] {
    return this.#engine.nextTasks(checkLimit(limit), worker?.toString());
  }

  /** The best workers for a task, among those who have not voted on it. */
  bestWorkers(task: Id, limit: number = OFFERS): WorkerOffer[] {
    return this.#engine.bestWorkers(String(task), checkLimit(limit));
  }

  /** How many votes a task this crowd needs to reach an accuracy, by default the `targetConfidence`. */
  plan(accuracy: number = this.settings.targetConfidence): Plan {
    if (!(accuracy > 0 && accuracy < 1)) throw new InputError('An accuracy must be above 0 and below 1.');
    return this.#engine.plan(accuracy);
  }

  /** Tasks for an expert: a random sample to audit, and those whose gold would teach most. Up to `limit` of each. */
  tasksToCheck(limit: number = OFFERS): TasksToCheck {
    return this.#engine.tasksToCheck(checkLimit(limit));
  }
}

function* allPages<Item>(read: (page: PageRequest) => Page<Item> | undefined): Iterable<Item> {
  for (let from: number | null = 0; from !== null;) {
    const page = read({ from, limit: Infinity });
    yield* page?.items ?? [];
    from = page?.next ?? null;
  }
}

function checkLimit(limit: number): number {
  if (Number.isInteger(limit) && limit > 0) return limit;
  throw new InputError('A limit must be a whole number above 0.');
}
