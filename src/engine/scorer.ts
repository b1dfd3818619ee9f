import { normalise, temper } from '../model/bayes.js';
import { Decider } from '../quality/decision.js';
import type { Project } from './project.js';
import type { Settings } from '../messages/settings.js';
import type { Task } from './task.js';
import type { Omit, Weigher } from './weigher.js';

/** How far a class on which all voters agree is kept ahead of the next. */
const UNANIMOUS_LEAD = 1.2;

/** From a task to its published probabilities and its label. The fields speak of the task last scored. */
export class Scorer {
  posterior = new Float64Array(0);
  label = 0;
  tie = false;
  readonly #project: Project;
  readonly #weigher: Weigher;
  #decider!: Decider;
  #settings: Settings | undefined;

  constructor(project: Project, weigher: Weigher) {
    this.#project = project;
    this.#weigher = weigher;
  }

  get confidence(): number {
    return this.posterior[this.label];
  }

  get votes(): number {
    return this.#weigher.votes;
  }

  score(task: Task, omit?: Omit): void {
    this.#weigher.infer(task, omit);
    this.scoreInferred(task);
  }

  /** For the task that the weigher has just inferred. */
  scoreInferred(task: Task): void {
    const { calibration } = this.#project;
    this.#readPosterior(task);
    if (calibration) temper(this.posterior, calibration.power);
    this.label = this.#decider.decide(this.posterior);
    this.tie = this.#decider.tie && task.gold < 0;
    if (task.gold >= 0) this.label = task.gold;
  }

  /** A copy of a task's probabilities before audits correct them. */
  uncalibrated(task: Task): Float64Array {
    this.#weigher.infer(task);
    this.#readPosterior(task);
    return this.posterior.slice();
  }

  #readPosterior(task: Task): void {
    const { classes, settings, model } = this.#project;
    if (this.posterior.length !== classes.names.length || this.#settings !== settings) {
      this.posterior = new Float64Array(classes.names.length);
      this.#decider = new Decider(classes.names, settings.costs);
      this.#settings = settings;
    }
    model.posterior(this.posterior);
    if (task.gold < 0) this.#keepUnanimous();
  }

  /** The rarity of a class may cast doubt on voters who all give it. Only a record of being wrong overturns them. */
  #keepUnanimous(): void {
    const { posterior } = this;
    const { votes, given, worker } = this.#weigher.single;
    if (votes === 0 || votes < this.#weigher.votes || posterior[given[0]] > 0.6) return;
    for (let vote = 0; vote < votes; vote++) {
      const { status, accuracy } = this.#project.roster.byIndex[worker[vote]].trust;
      const isContrary = status === 'swapped' || (status !== 'spammer' && accuracy < 1 / posterior.length);
      if (given[vote] !== given[0] || isContrary) return;
    }
    for (let c = 0; c < posterior.length; c++) {
      if (c !== given[0]) posterior[given[0]] = Math.max(posterior[given[0]], UNANIMOUS_LEAD * posterior[c]);
    }
    normalise(posterior, posterior.length);
  }
}
