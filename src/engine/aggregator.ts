import { DEFAULT_PROJECT, type Chunk } from '../messages/chunk.js';
import { explain } from './explain.js';
import { fold } from './fold.js';
import { labelRecord } from './label.js';
import { MemoryStore } from '../store/memory-store.js';
import { outcomeOf, type Folded, type Outcome } from '../messages/outcome.js';
import { finish, type Work } from '../messages/work.js';
import { Draft } from './draft.js';
import { partsOf, type Parts } from './parts.js';
import { Project } from './project.js';
import type {
  ExplainedVote,
  Plan,
  ProjectReport,
  ProjectTotals,
  ProjectView,
  TaskOffer,
  WorkerOffer,
} from '../messages/project-view.js';
import { keyOf, type AlertRecord, type LabelRecord, type WorkerRecord } from '../messages/records.js';
import { bestWorkers, nextTasks, plan } from './router.js';
import type { Settings, SettingsInput } from '../messages/settings.js';
import { Shelf } from './shelf.js';
import type { Store } from '../messages/store.js';
import { reportOf, totalsOf } from './survey.js';
import type { StepWatcher } from './trainer.js';
import { workerRecord } from './worker-record.js';

export type { StepWatcher };

export interface AggregatorOptions {
  project?: string;
  /** Defaults, under the project's own settings. */
  settings?: SettingsInput;
  /** Where state is kept. The project resumes if it is there. In memory by default. */
  store?: Store;
  watchStep?: StepWatcher;
}

/** One project's fold: chunks in, records and changed state out. What it learns is a pure function of its votes. */
export class Aggregator implements ProjectView {
  readonly project: string;
  readonly #options: AggregatorOptions;
  readonly #shelf: Shelf;
  #parts: Parts;
  #report: ProjectReport | undefined;

  constructor(options: AggregatorOptions = {}) {
    this.project = options.project ?? DEFAULT_PROJECT;
    this.#options = options;
    this.#shelf = new Shelf(options.store ?? new MemoryStore(), this.project);
    this.#parts = this.#open();
  }

  /** False until a chunk has brought something, and again after a delete. */
  get exists(): boolean {
    return this.#parts.project.exists;
  }

  get settings(): Settings {
    return this.#parts.project.settings;
  }

  get classes(): readonly string[] {
    return this.#parts.project.classes.names;
  }

  get classesDeclared(): boolean {
    return this.#parts.project.classes.declared;
  }

  /** Takes a chunk whose shape has been checked. */
  push(chunk: Chunk): Outcome {
    return outcomeOf(finish(this.fold(chunk)));
  }

  /** `push`, with pauses. Nothing else may be asked of the project until it ends. */
  *fold(chunk: Chunk): Work<Folded> {
    yield;
    const outcome = new Draft();
    this.#report = undefined;
    if (chunk.delete && this.exists) this.#delete(outcome);
    if (!this.exists) {
      if (!bringsSomething(chunk)) return outcome.finish();
      if (chunk.settings && this.#takesSettings(chunk)) this.#parts = this.#open(chunk.settings);
      this.#parts.project.exists = true;
    }
    fold(this.#parts, chunk, outcome);
    return outcome.finish();
  }

  /** Puts every state record that changed since the last save. */
  save(): void {
    this.#parts.project.save();
  }

  totals(): ProjectTotals {
    return totalsOf(this.#parts.project);
  }

  report(): ProjectReport {
    return structuredClone((this.#report ??= reportOf(this.#parts)));
  }

  label(id: string): LabelRecord | undefined {
    const { project } = this.#parts;
    const task = project.tasks.peek(id);
    return task?.published && labelRecord(project, task, task.published);
  }

  *labels(): Iterable<LabelRecord> {
    const { project } = this.#parts;
    for (const task of project.tasks.all()) {
      if (task.published) yield labelRecord(project, task, task.published);
      // The reader may have paused here while the project was deleted.
      if (project !== this.#parts.project) return;
    }
  }

  explain(id: string): ExplainedVote[] | undefined {
    const task = this.#parts.project.tasks.peek(id);
    return task?.published && explain(this.#parts, task);
  }

  worker(id: string): WorkerRecord | undefined {
    const { project } = this.#parts;
    const worker = project.roster.get(id);
    return worker?.published && workerRecord(project, worker);
  }

  *workers(): Iterable<WorkerRecord> {
    const { project } = this.#parts;
    for (const worker of project.roster.all()) if (worker.published) yield workerRecord(project, worker);
  }

  alerts(): Iterable<AlertRecord> {
    return this.#parts.project.alerts.all();
  }

  nextTasks(limit: number, worker?: string): TaskOffer[] {
    return nextTasks(this.#parts.project, limit, worker);
  }

  bestWorkers(task: string, limit: number): WorkerOffer[] {
    return bestWorkers(this.#parts.project, task, limit);
  }

  plan(accuracy: number): Plan {
    return plan(this.#parts.project, accuracy);
  }

  #open(first?: SettingsInput): Parts {
    const { settings = {}, watchStep } = this.#options;
    return partsOf(new Project(this.project, this.#shelf, settings, first), watchStep);
  }

  /** Settings that will be refused must not choose a new project's model. */
  #takesSettings({ classes = [], settings = {} }: Chunk): boolean {
    const { project } = this.#open(settings);
    project.classes.declare(classes);
    return project.configure(settings) === undefined;
  }

  #delete(outcome: Draft): void {
    for (const records of [this.labels(), this.workers(), this.alerts()]) {
      for (const record of records) outcome.removed.push(keyOf(record));
    }
    this.#shelf.clear();
    this.#parts = this.#open();
  }
}

/** A flush or a delete alone does not begin a project. */
export function bringsSomething(chunk: Chunk): boolean {
  const { classes, workers, gold, votes, audits, predictions } = chunk;
  return (
    chunk.settings !== undefined ||
    chunk.columns !== undefined ||
    [classes, workers, gold, votes, audits, predictions].some((list) => list?.length)
  );
}
