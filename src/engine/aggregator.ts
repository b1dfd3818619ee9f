import { DEFAULT_PROJECT, type Chunk, type ChunkPart, type TaskContent } from '../messages/chunk.js';
import type {
  ListedTask,
  ListedVote,
  Page,
  PageRequest,
  TaskFilter,
  VoteFilter,
  WorkerFilter,
} from '../messages/lists.js';
import type { Openings } from '../messages/openings.js';
import { nothingFolded, outcomeOf, type Folded, type Outcome } from '../messages/outcome.js';
import type {
  ExplainedVote,
  LabelRow,
  Plan,
  ProjectReport,
  ProjectTotals,
  ProjectView,
  SimilarTask,
  TaskOffer,
  TasksToCheck,
  WorkerOffer,
} from '../messages/project-view.js';
import { keyOf, type AlertRecord, type LabelRecord, type WorkerRecord } from '../messages/records.js';
import type { Settings, SettingsInput } from '../messages/settings.js';
import type { Period, Statement } from '../messages/statements.js';
import type { Store } from '../messages/store.js';
import { finish, pausing, type Work } from '../messages/work.js';
import { MemoryStore } from '../store/memory-store.js';
import type { Source } from './outside/source.js';
import { exportOf } from './queries/extracts/export.js';
import { statementsOf } from './queries/extracts/statements.js';
import { labelRow } from './queries/label-record.js';
import { listVotes, listWorkers } from './queries/lists.js';
import { openingsOf } from './queries/openings/openings.js';
import { reportOf, totalsOf } from './queries/report.js';
import { bestWorkers, plan } from './queries/routing.js';
import { taskQueries, type SubjectQueries } from './queries/subjects.js';
import { WorkerRevision } from './queries/worker-record.js';
import { itemQueries } from './ranking/queries.js';
import { ProjectStore } from './state/codec.js';
import { Project } from './state/project.js';
import { UNDATED } from './state/tasks/times.js';
import { fold } from './steps/fold.js';
import { Pass, type PassOptions, type StepWatcher } from './steps/pass.js';

export type { StepWatcher };

export interface AggregatorOptions extends PassOptions {
  project?: string;
  /** Defaults, under the project's own settings. */
  settings?: SettingsInput;
  /** Where state is kept. The project resumes if it is there. In memory by default. */
  store?: Store;
  /** Further evidence from outside the votes, after the project's own. It is not stored. */
  sources?: readonly Source[];
}

/** One project's fold: chunks in, records and changed state out. What it learns is a pure function of its votes. */
export class Aggregator implements ProjectView {
  readonly project: string;
  readonly #options: AggregatorOptions;
  readonly #store: ProjectStore;
  #state: Project;
  #report: ProjectReport | undefined;

  /** `opened` is for `Aggregator.opening` alone. */
  constructor(options: AggregatorOptions = {}, opened?: Project) {
    this.project = options.project ?? DEFAULT_PROJECT;
    this.#options = options;
    this.#store = new ProjectStore(options.store ?? new MemoryStore(), this.project);
    this.#state = opened ?? finish(open(this.#store, options));
  }

  /** The constructor, with pauses. */
  static *opening(options: AggregatorOptions & { project: string; store: Store }): Work<Aggregator> {
    return new Aggregator(options, yield* open(new ProjectStore(options.store, options.project), options));
  }

  /** False until a chunk has brought something, and again after a delete. */
  get exists(): boolean {
    return this.#state.exists;
  }

  get settings(): Settings {
    return this.#state.settings;
  }

  get classes(): readonly string[] {
    return this.#state.classes.names;
  }

  get classesDeclared(): boolean {
    return this.#state.classes.declared;
  }

  /** Takes a chunk whose shape has been checked. */
  push(chunk: Chunk): Outcome {
    return outcomeOf(finish(this.fold(chunk)));
  }

  /** `push`, with pauses. Nothing else may be asked of the project until it ends. */
  *fold(chunk: Chunk): Work<Folded> {
    const outcome = nothingFolded();
    this.#report = undefined;
    if (chunk.delete && this.exists) yield* this.#delete(outcome);
    if (!this.exists) {
      if (!bringsSomething(chunk)) return outcome;
      if (chunk.settings && this.#takesSettings(chunk)) this.#state = this.#begin(chunk.settings);
      this.#state.exists = true;
    }
    this.#state.tasks.votes.times.arrived = chunk.arrived ?? UNDATED;
    yield* fold(new Pass(this.#state, this.#options, outcome), chunk);
    return outcome;
  }

  /** Puts every state record that changed since the last save. */
  save(): void {
    finish(this.saving());
  }

  /** `save`, with pauses. */
  saving(): Work {
    return this.#state.save();
  }

  totals(): ProjectTotals {
    return totalsOf(this.#state);
  }

  report(): ProjectReport {
    return structuredClone((this.#report ??= reportOf(this.#state, [...this.#subjects.verdicts()])));
  }

  label(id: string): LabelRecord | undefined {
    return this.#subjects.label(id);
  }

  labels(): Iterable<LabelRecord> {
    return this.#whileItLasts(this.#subjects.labels());
  }

  labelRows(): Iterable<LabelRow> {
    const project = this.#state;
    return this.#whileItLasts(project.tasks.visitAll((task) => labelRow(project, task)));
  }

  content(id: string, withFeatures = false): TaskContent | undefined {
    return this.#state.tasks.contents.copy(id, withFeatures);
  }

  similarTasks(id: string): SimilarTask[] {
    return this.#state.outside.features.similarTo(id);
  }

  explain(id: string, withShifts = true): ExplainedVote[] | undefined {
    return this.#subjects.explain(id, withShifts);
  }

  reason(id: string): string | null | undefined {
    return this.#subjects.reason(id);
  }

  worker(id: string): WorkerRecord | undefined {
    const { workers } = this.#state;
    const worker = workers.indexOf(id);
    return worker !== undefined && workers.reportStatusOf(worker)
      ? new WorkerRevision(this.#state, worker).record()
      : undefined;
  }

  *workers(): Iterable<WorkerRecord> {
    const project = this.#state;
    for (const worker of project.workers.all()) {
      if (project.workers.reportStatusOf(worker)) yield new WorkerRevision(project, worker).record();
    }
  }

  listTasks(filter: TaskFilter, page: PageRequest): Page<ListedTask> {
    return this.#subjects.list(filter, page);
  }

  listWorkers(filter: WorkerFilter, page: PageRequest): Page<WorkerRecord> {
    return listWorkers(this.#state, filter, page);
  }

  listVotes(worker: string, filter: VoteFilter, page: PageRequest): Page<ListedVote> | undefined {
    return listVotes(this.#state, worker, filter, page, this.#subjects.voteAt);
  }

  exported(): Iterable<ChunkPart> {
    return this.#whole(exportOf(this.#state));
  }

  statements(period: Period, worker?: string): Iterable<Statement | undefined> {
    return this.#whole(statementsOf(this.#state, period, worker));
  }

  alerts(): Iterable<AlertRecord> {
    return this.#state.alerts.all();
  }

  nextTasks(limit: number, worker?: string): TaskOffer[] {
    return this.#subjects.next(limit, worker);
  }

  bestWorkers(task: string, limit: number): WorkerOffer[] {
    return bestWorkers(this.#state, task, limit);
  }

  openings(): Openings {
    return openingsOf(this.#state, this.#subjects.openings());
  }

  plan(accuracy: number): Plan {
    return plan(this.#state, accuracy);
  }

  tasksToCheck(limit: number): TasksToCheck {
    return this.#subjects.toCheck(limit);
  }

  get #subjects(): SubjectQueries {
    return itemQueries(this.#state) ?? taskQueries(this.#state);
  }

  *#whileItLasts<T>(all: Iterable<T | undefined>): Iterable<T> {
    const project = this.#state;
    for (const found of all) {
      if (found) yield found;
      // The reader may have paused here while the project was deleted.
      if (project !== this.#state) return;
    }
  }

  /** For a list of which a part must not pass for all. */
  *#whole<T>(all: Iterable<T>): Iterable<T> {
    const project = this.#state;
    for (const found of all) {
      yield found;
      if (project !== this.#state) throw new Error('The project was deleted while it was being read.');
    }
  }

  /** For when the store does not hold the project. */
  #begin(first?: SettingsInput): Project {
    return finish(open(this.#store, this.#options, first));
  }

  /** Settings that will be refused must not choose a new project's model. */
  #takesSettings({ classes = [], settings = {} }: Chunk): boolean {
    const project = this.#begin(settings);
    project.declare(classes);
    return project.configure(settings) === undefined;
  }

  *#delete({ removed }: Folded): Work {
    const { workers, alerts } = this.#state;
    yield* pausing(this.#subjects.eachLabelled((id) => removed.push(['label', this.project, id])));
    for (const worker of workers.all()) {
      if (workers.reportStatusOf(worker)) removed.push(['worker', this.project, workers.ids[worker]]);
    }
    for (const alert of alerts.all()) removed.push(keyOf(alert));
    yield* this.#store.clear();
    this.#state = this.#begin();
  }
}

function* open(store: ProjectStore, options: AggregatorOptions, first?: SettingsInput): Work<Project> {
  const project = yield* Project.open(
    options.project ?? DEFAULT_PROJECT,
    store,
    options.settings ?? {},
    first,
  );
  project.outside.sources.push(...(options.sources ?? []));
  return project;
}

/** A flush or a delete alone does not begin a project. */
export function bringsSomething(chunk: Chunk): boolean {
  const { classes, workers, tasks, gold, votes, columns, audits, predictions } = chunk;
  const lists = [classes, workers, tasks, gold, votes, columns?.task.codes, audits, predictions];
  return chunk.settings !== undefined || lists.some((list) => list?.length);
}
