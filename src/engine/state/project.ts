import { Classes, type SavedClasses } from '../../answers/classes.js';
import type { AnswerKind, Host, Predictions } from '../../answers/kind.js';
import { kindOf } from '../../answers/kinds.js';
import type { AnswerFields } from '../../messages/answers.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { WorkerStatus } from '../../messages/records.js';
import {
  conflictIn,
  FIXED_SETTINGS,
  layered,
  type Settings,
  type SettingsInput,
} from '../../messages/settings.js';
import type { Work } from '../../messages/work.js';
import type { ModelState } from '../../model/model.js';
import { UNCERTIFIED, type Certificate } from '../../quality/tasks/certificate.js';
import { zeros } from '../../maths/numbers.js';
import { Outside, type SavedOutside } from '../outside/outside.js';
import { RankedItems } from '../ranking/ranked-items.js';
import { Alerts } from './alerts.js';
import { Backlog } from './backlog.js';
import { Clusters, type ClusterCounts } from './clusters.js';
import type { ProjectStore } from './codec.js';
import { Counters, totalOf } from './counters.js';
import type { SavedIdLog } from './id-log.js';
import { Ledger } from './ledger.js';
import { Names } from './names.js';
import { Refs } from './refs.js';
import { Reviews, type SavedReviews } from './reviews.js';
import { tasksAsSubjects, type Subjects } from './subjects.js';
import { Tasks, type SavedTasks } from './tasks/tasks.js';
import { Workers } from './workers.js';

interface SavedProject {
  /** As JSON, in which any class name is safe as a key. */
  settings: string;
  counters: Counters;
  calibration: unknown;
  /** Only a project that has rules has this. */
  rules?: unknown;
  /** Format 1 had neither. */
  certificate?: Certificate;
  gold?: SavedIdLog;
  isConsensusSound: boolean;
  classes: SavedClasses;
  tasks: SavedTasks;
  workers: number;
  /** Only a project whose subjects are not its tasks has this. */
  items?: number;
  segments: SavedIdLog;
  classifiers: SavedIdLog;
  audits: SavedIdLog;
  predictions: SavedIdLog;
  model: ModelState;
  /** Only a project that has evidence from outside the votes has this. */
  outside?: SavedOutside;
  /** Only a project whose votes were shown answers has this. */
  reviews?: SavedReviews;
  /** Only a project that has tried to cluster its tasks has this. */
  clusters?: ClusterCounts;
}

/** One project's state. Steps change it, and queries read it. */
export class Project implements Host {
  settings: Settings;
  /** As of the last check: whether a worker may be accused for differing from the other voters. */
  isConsensusSound: boolean;
  /** Whether there is anything to save. */
  exists: boolean;
  /** Whether audits stand behind the labels' confidence; and which labels they vouch for. */
  isCalibrated = false;
  certificate: Certificate;
  readonly counters: Counters;
  readonly kind: AnswerKind;
  readonly classes: Classes;
  readonly tasks: Tasks;
  readonly subjects: Subjects;
  readonly untrained: Backlog;
  readonly unjudged: Backlog;
  readonly workers: Workers;
  readonly alerts: Alerts;
  readonly refs: Refs;
  readonly reviews: Reviews;
  readonly segments: Names;
  readonly clusters: Clusters;
  /** The models whose predictions are graded. */
  readonly classifiers: Names;
  /** The tasks that were given gold, which still teaches once they have left the window. */
  readonly gold: Ledger<true>;
  readonly audits: Ledger<AnswerFields>;
  readonly predictions: Ledger<Predictions>;
  readonly outside: Outside;
  readonly #store: ProjectStore;
  readonly #defaults: SettingsInput;
  /** The settings that the project began with or was sent. The others follow the defaults. */
  #own: SettingsInput;
  #calibration: unknown = undefined;
  #rules: unknown = undefined;
  #shares = zeros(0);

  private constructor(
    readonly name: string,
    store: ProjectStore,
    defaults: SettingsInput,
    own: SettingsInput,
    saved: SavedProject | undefined,
  ) {
    this.exists = saved !== undefined;
    this.#store = store;
    this.#defaults = defaults;
    this.#own = own;
    this.settings = layered(defaults, own);
    const counters = (this.counters = new Counters(saved?.counters));
    this.isConsensusSound = saved?.isConsensusSound ?? false;
    this.classes = new Classes(() => this.#classLimits(), saved?.classes);
    this.kind = kindOf(this);
    this.kind.learning.grow(saved?.workers ?? 0);
    if (saved) this.kind.learning.loadShared(saved.model);
    const large = saved && this.kind.learning.loadLarge && store.get<ModelState>('model', 0);
    if (large) this.kind.learning.loadLarge!(large);
    this.calibration = saved?.calibration;
    this.rules = saved?.rules;
    this.certificate = saved?.certificate ?? UNCERTIFIED;
    this.workers = new Workers(store, this.kind.learning);
    this.tasks = new Tasks(store, this.kind.advice, saved?.tasks);
    const { ranking } = this.kind;
    this.subjects = ranking
      ? new RankedItems(this, this.tasks, ranking, store)
      : tasksAsSubjects(this.tasks, this.kind);
    this.untrained = new Backlog(this.tasks, 'untrainedSince', counters.lastRound);
    this.unjudged = new Backlog(this.tasks, 'unjudgedSince', counters.lastJudged);
    this.alerts = new Alerts(name, store, counters.alerts);
    this.refs = new Refs(store, this.tasks, this.workers);
    this.reviews = new Reviews(store, saved?.reviews);
    this.segments = new Names(store, 'segments', LIMITS.segments, saved?.segments);
    this.clusters = new Clusters(store, saved?.clusters);
    this.classifiers = new Names(store, 'classifiers', LIMITS.models, saved?.classifiers);
    this.gold = new Ledger(store, 'gold', saved?.gold);
    this.audits = new Ledger(store, 'audit', saved?.audits);
    this.predictions = new Ledger(store, 'prediction', saved?.predictions);
    this.outside = new Outside(this, store, saved?.outside);
  }

  /** Opens the project from its store. If it is not there, it begins with `first` over the defaults. */
  static *open(
    name: string,
    store: ProjectStore,
    defaults: SettingsInput,
    first: SettingsInput = {},
  ): Work<Project> {
    const saved = store.getProject<SavedProject>();
    const { answer, model, seed, training } = layered(defaults, first);
    const own = saved ? (JSON.parse(saved.settings) as SettingsInput) : { answer, model, seed, training };
    const project = new Project(name, store, defaults, own, saved);
    yield* project.workers.restore(saved?.workers ?? 0);
    yield* project.tasks.restore();
    if (project.subjects.restore) yield* project.subjects.restore(saved?.items ?? 0);
    project.untrained.restore(project.tasks.window);
    project.unjudged.restore(project.tasks.window);
    for (const task of saved?.gold ? [] : project.tasks.window)
      if (project.tasks.goldOf(task)) project.gold.set(project.tasks.ids[task], true, LIMITS.audits);
    return project;
  }

  /** What known answers say of the crowd, in the kind's own terms. */
  get calibration(): unknown {
    return this.#calibration;
  }

  set calibration(calibration: unknown) {
    this.#calibration = calibration;
    this.isCalibrated = this.kind.labels.adopt?.(calibration) ?? false;
  }

  /** What has been learnt of the rules, in the kind's own terms. */
  get rules(): unknown {
    return this.#rules;
  }

  set rules(rules: unknown) {
    this.#rules = rules;
    this.kind.learning.rules?.adopt(rules);
  }

  /** Whether a worker's report has a cell for each two classes. With several classes to a label it never does. */
  get hasMatrices(): boolean {
    return this.settings.confusion === 'matrix' && !this.kind.labels.classesOf;
  }

  get comparable(): number {
    return this.counters.comparable;
  }

  statusOf(worker: number): WorkerStatus {
    return this.workers.statusOf(worker);
  }

  accuracyOf(worker: number): number {
    return this.workers.columns.accuracy[worker];
  }

  abstentionOf(worker: number): readonly number[] | undefined {
    const abstention = this.workers.traitsOf(worker)?.abstention;
    return abstention && this.workers.kindOf(worker) !== 'person' ? abstention : undefined;
  }

  exposureOf(worker: number): readonly number[] | undefined {
    const traits = this.workers.traitsOf(worker);
    // When a source of one answer votes is weighed as a rule's firing, or not at all.
    return traits?.only === undefined ? traits?.exposure : undefined;
  }

  /** With one imagined label for each. Many reports hold the same, so they are made anew only when they change. */
  classShares(): readonly number[] {
    const { byClass, labels, inferred } = this.counters;
    const classes = this.classes.names.length;
    const total = totalOf(labels) - inferred + classes;
    const shareOf = (c: number): number => ((c < byClass.length ? byClass[c] : 0) + 1) / total;
    if (this.#shares.length !== classes || this.#shares.some((share, c) => share !== shareOf(c))) {
      this.#shares = zeros(classes);
      for (let c = 0; c < classes; c++) this.#shares[c] = shareOf(c);
    }
    return this.#shares;
  }

  declare(classes: readonly string[]): Rejection | undefined {
    const rejection = this.classes.declare(classes);
    this.kind.learning.grow(this.workers.ids.length);
    return rejection;
  }

  /** Takes all of the change, or none. */
  configure(change: SettingsInput): Rejection | undefined {
    const before = this.settings;
    const settings = layered(this.#defaults, this.#own, change);
    const fixed = FIXED_SETTINGS.find((key) => JSON.stringify(settings[key]) !== JSON.stringify(before[key]));
    const declared = this.classes.declared || settings.classes.length > 0;
    const message = fixed
      ? `the project began with ${fixed} ${JSON.stringify(before[fixed])}, which cannot change`
      : conflictIn(settings, declared ? [...this.classes.names, ...settings.classes] : undefined);
    if (message) return { reason: 'settings', message };
    // The new settings say how many classes there may be.
    this.settings = settings;
    const rejection = this.declare(settings.classes);
    if (rejection) this.settings = before;
    else this.#own = { ...this.#own, ...change };
    return rejection;
  }

  *save(): Work {
    if (!this.exists) return;
    const outside = this.outside.save();
    const reviews = this.reviews.save();
    const clusters = this.clusters.save();
    const saved: SavedProject = {
      settings: JSON.stringify(this.#own),
      counters: this.counters,
      calibration: this.calibration,
      ...(this.rules !== undefined && { rules: this.rules }),
      certificate: this.certificate,
      isConsensusSound: this.isConsensusSound,
      classes: this.classes.save(),
      tasks: yield* this.tasks.save(),
      workers: yield* this.workers.save(),
      ...(this.subjects.save && { items: yield* this.subjects.save() }),
      segments: this.segments.save(),
      classifiers: this.classifiers.save(),
      gold: yield* this.gold.save(),
      audits: yield* this.audits.save(),
      predictions: yield* this.predictions.save(),
      model: this.kind.learning.saveShared(),
      ...(outside && { outside }),
      ...(reviews && { reviews }),
      ...(clusters && { clusters }),
    };
    this.#store.putProject(saved);
    const large = this.kind.learning.saveLarge?.();
    if (large) this.#store.put('model', 0, large);
  }

  #classLimits(): { ofModel: number; ofSettings: number } {
    const ofSettings = this.hasMatrices ? LIMITS.classes : LIMITS.manyClasses;
    return { ofModel: this.kind.answers.maxClasses, ofSettings };
  }
}
