import type { Model, ModelState } from '../model/model.js';
import { createModel } from '../model/models.js';
import type { Calibration } from '../quality/calibration.js';
import { Alerts } from './alerts.js';
import { Classes, type SavedClasses } from './classes.js';
import { newCounters, type Counters } from './counters.js';
import type { SavedIdLog } from './id-log.js';
import { Ledger } from './ledger.js';
import { LIMITS } from '../messages/limits.js';
import { Names } from './names.js';
import type { Rejection } from '../messages/outcome.js';
import { Roster } from './roster.js';
import {
  conflictIn,
  FIXED_SETTINGS,
  layered,
  type Settings,
  type SettingsInput,
} from '../messages/settings.js';
import type { Shelf } from './shelf.js';
import { Tasks, type SavedTasks } from './tasks.js';

interface SavedProject {
  /** As JSON, in which any class name is safe as a key. */
  settings: string;
  counters: Counters;
  calibration: Calibration | undefined;
  isConsensusSound: boolean;
  classes: SavedClasses;
  tasks: SavedTasks;
  workers: number;
  segments: SavedIdLog;
  classifiers: SavedIdLog;
  audits: SavedIdLog;
  predictions: SavedIdLog;
  model: ModelState;
}

/** One project's state, which the parts of the engine share. */
export class Project {
  settings: Settings;
  calibration: Calibration | undefined;
  /** As of the last review: whether a worker may be accused for differing from the other voters. */
  isConsensusSound: boolean;
  readonly counters: Counters;
  readonly model: Model;
  readonly classes: Classes;
  readonly tasks: Tasks;
  readonly roster: Roster;
  readonly alerts: Alerts;
  readonly segments: Names;
  /** The models whose predictions are graded. */
  readonly classifiers: Names;
  readonly audits: Ledger<string>;
  readonly predictions: Ledger<[classifier: number, label: string][]>;
  /** Whether there is anything to save. */
  exists: boolean;
  readonly #defaults: SettingsInput;
  /** The settings that the project began with or was sent. The others follow the defaults. */
  #own: SettingsInput;

  /** Opens the project from its shelf. If it is not there, it begins with `first` over the defaults. */
  constructor(
    readonly name: string,
    readonly shelf: Shelf,
    defaults: SettingsInput,
    first: SettingsInput = {},
  ) {
    const saved = shelf.getProject<SavedProject>();
    const { model, seed, training } = layered(defaults, first);
    this.exists = saved !== undefined;
    this.#defaults = defaults;
    this.#own = saved ? (JSON.parse(saved.settings) as SettingsInput) : { model, seed, training };
    this.settings = layered(defaults, this.#own);
    this.counters = saved?.counters ?? newCounters();
    this.calibration = saved?.calibration;
    this.isConsensusSound = saved?.isConsensusSound ?? false;
    this.model = createModel(this.settings);
    this.classes = new Classes(this.model.maxClasses, saved?.classes);
    this.model.grow(this.classes.names.length, saved?.workers ?? 0);
    if (saved) this.model.loadShared(saved.model);
    this.roster = new Roster(shelf, this.model, saved?.workers ?? 0);
    this.tasks = new Tasks(shelf, saved?.tasks);
    this.alerts = new Alerts(name, shelf, this.counters.alerts);
    this.segments = new Names(shelf, 'segments', LIMITS.segments, saved?.segments);
    this.classifiers = new Names(shelf, 'classifiers', LIMITS.models, saved?.classifiers);
    this.audits = new Ledger(shelf, 'audit', saved?.audits);
    this.predictions = new Ledger(shelf, 'prediction', saved?.predictions);
  }

  /** Gives the model room for a new class or worker. */
  grow(): void {
    this.model.grow(this.classes.names.length, this.roster.byIndex.length);
  }

  /** Takes all of the change, or none. */
  configure(change: SettingsInput): Rejection | undefined {
    const settings = layered(this.#defaults, this.#own, change);
    const fixed = FIXED_SETTINGS.find(
      (key) => JSON.stringify(settings[key]) !== JSON.stringify(this.settings[key]),
    );
    const declared = this.classes.declared || settings.classes.length > 0;
    const message = fixed
      ? `the project began with ${fixed} ${JSON.stringify(this.settings[fixed])}, which cannot change`
      : conflictIn(settings, declared ? [...this.classes.names, ...settings.classes] : undefined);
    if (message) return { reason: 'settings', message };
    const rejection = this.classes.declare(settings.classes);
    if (rejection) return rejection;
    this.#own = { ...this.#own, ...change };
    this.settings = settings;
    return undefined;
  }

  save(): void {
    if (!this.exists) return;
    const saved: SavedProject = {
      settings: JSON.stringify(this.#own),
      counters: this.counters,
      calibration: this.calibration,
      isConsensusSound: this.isConsensusSound,
      classes: this.classes.save(),
      tasks: this.tasks.save(),
      workers: this.roster.save(),
      segments: this.segments.save(),
      classifiers: this.classifiers.save(),
      audits: this.audits.save(),
      predictions: this.predictions.save(),
      model: this.model.saveShared(),
    };
    this.shelf.putProject(saved);
  }
}
