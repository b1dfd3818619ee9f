import { isInformed, shutOut } from '../quality/consensus.js';
import { coreOf } from '../quality/core.js';
import type { Skill } from '../quality/skill.js';
import { trustOf, UNTRIED } from '../quality/trust.js';
import { LEAST_TO_JUDGE, verdictOf } from '../quality/verdict.js';
import type { Auditor } from './auditor.js';
import type { Judge } from './judge.js';
import type { Labeller } from './labeller.js';
import type { Draft } from './draft.js';
import type { Project } from './project.js';
import type { Reporter } from './reporter.js';
import type { Rings } from './rings.js';
import type { Scorer } from './scorer.js';
import type { Task } from './task.js';
import { isComparable } from './tasks.js';
import type { Trainer } from './trainer.js';
import { majorityOf, visitsOf } from './window-votes.js';

/** Events between searches for copying, as a share of the window's votes. */
const SEARCH_PACE = 0.6;
/** The window may outgrow its setting by this factor. */
const SLACK = 1.5;
/** A flush judges every vote anew up to this many. Past that, the early judgements are too few to matter. */
const MOST_REJUDGED = 200_000;
/** The latest tasks that are searched for a core of skilled workers. */
const CORE_TASKS = 4000;

interface Helpers {
  scorer: Scorer;
  labeller: Labeller;
  reporter: Reporter;
  judge: Judge;
  auditor: Auditor;
  rings: Rings;
  trainer: Trainer;
}

/** Goes back over tasks with what the model knows now: revises their labels, and judges their workers. */
export class Reviewer {
  readonly #project: Project;
  readonly #parts: Helpers;

  constructor(project: Project, parts: Helpers) {
    this.#project = project;
    this.#parts = parts;
  }

  get isOverfull(): boolean {
    return this.#project.tasks.window.length > SLACK * this.#project.settings.window;
  }

  get isDue(): boolean {
    const { events, nextReview } = this.#project.counters;
    return events >= nextReview;
  }

  /** Before a round trains on them: the tasks that changed since the last. */
  lookAt(fresh: readonly Task[]): void {
    for (const task of fresh) {
      this.#revisit(task, task.judged, task.seen);
      if (isComparable(task)) task.seen = task.length;
    }
  }

  /** The oldest tasks leave the window, with a last revision and a last judgement of their votes. */
  evict(outcome: Draft): void {
    const { tasks, roster, settings } = this.#project;
    const leaving = tasks.window.length - settings.window;
    const tables = roster.byIndex.map((worker) => worker.judgements);
    for (const worker of roster.byIndex) worker.judgements = worker.past;
    for (let i = 0; i < leaving; i++) {
      const task = tasks.window[i];
      this.#revisit(task, task.final);
      if (task.pending) this.#parts.labeller.publish(task, outcome);
    }
    for (const worker of roster.byIndex) worker.judgements = tables[worker.index];
    tasks.forget(leaving);
  }

  /** The whole window. The workers' tables are rebuilt, and their trust is set. */
  review(isRepeat = false): void {
    const { tasks, counters } = this.#project;
    const { auditor, rings } = this.#parts;
    auditor.calibrate();
    this.#resetTables();
    let votes = 0;
    const labels = Int32Array.from(tasks.window, (task) => {
      votes += task.length + 1;
      return this.#revisit(task, task.final);
    });
    counters.nextReview = counters.events + reviewInterval(votes);
    const skills = this.#skills();
    const outside = shutOut(skills, visitsOf(tasks.window, labels));
    const informed = isInformed(skills);
    this.#project.isConsensusSound = informed && !outside;
    if (!isRepeat && (outside || counters.events >= counters.nextSearch)) {
      counters.nextSearch = counters.events + Math.ceil(SEARCH_PACE * votes);
      const retrained =
        rings.search(labels, skills, outside) || (!informed && this.#startFromCore(labels, skills));
      if (retrained) return this.review(true);
    }
    this.#setTrust(skills);
  }

  /** Like a review, but it changes only what is published, and nothing that training reads. */
  flush(outcome: Draft): void {
    const { tasks, roster, counters } = this.#project;
    const { judge, scorer, labeller, auditor, reporter } = this.#parts;
    auditor.calibrate();
    const isAnew = counters.votes <= MOST_REJUDGED;
    if (isAnew) this.#resetTables();
    else for (const worker of roster.all()) reporter.reconsider(worker);
    for (const task of tasks.window) {
      judge.judge(task, isAnew ? task.final : task.judged);
      scorer.scoreInferred(task);
      if (labeller.revise(task, outcome, false)) tasks.changed(task);
    }
  }

  /** Returns the task's likeliest class. */
  #revisit(task: Task, from: number, newFrom?: number): number {
    const { judge, scorer, labeller } = this.#parts;
    judge.judge(task, from, newFrom);
    scorer.scoreInferred(task);
    const { posterior } = scorer;
    let best = 0;
    for (let c = 1; c < posterior.length; c++) if (posterior[c] > posterior[best]) best = c;
    labeller.reconsider(task);
    return best;
  }

  #resetTables(): void {
    for (const worker of this.#project.roster.all()) {
      worker.judgements = worker.past.copy();
      this.#parts.reporter.reconsider(worker);
    }
  }

  /** In a flood of spam the model can settle on labels that mean nothing. Says whether it was started again. */
  #startFromCore(labels: Int32Array, skills: (Skill | undefined)[]): boolean {
    const latest = this.#project.tasks.window.slice(-CORE_TASKS);
    const core = coreOf(skills, visitsOf(latest, labels.slice(-CORE_TASKS)));
    if (core) this.#parts.trainer.retrain(undefined, (task) => majorityOf(task, core));
    return core !== undefined;
  }

  /** By index, for the workers of whom there is anything to say. */
  #skills(): (Skill | undefined)[] {
    const { roster, classes } = this.#project;
    return roster.byIndex.map((worker) =>
      worker.judgements.count < LEAST_TO_JUDGE / 2 ? undefined : worker.skill(classes.names.length),
    );
  }

  /** Only here, straight after a rebuild, do the tables bear on the labels. So a flush cannot change what is learnt. */
  #setTrust(skills: (Skill | undefined)[]): void {
    const { roster, isConsensusSound } = this.#project;
    for (const worker of roster.all()) {
      const skill = skills[worker.index];
      if (!skill) {
        worker.trust = UNTRIED;
        continue;
      }
      const { status } = verdictOf(skill, worker, worker.trust.status, isConsensusSound);
      worker.trust = trustOf(worker.judgements, skill, status);
      // One who always gives the commonest answer has a high accuracy, but no skill to lose.
      if (status !== 'ok') worker.drift.distrust(false);
    }
  }
}

/** Events between reviews: in step with the window's votes, which are a review's cost, and more as less changes. */
function reviewInterval(votes: number): number {
  return Math.ceil(Math.min(1_000_000, Math.max(0.5 * votes, 1.2 * (votes - 5000), 3 * (votes - 60_000))));
}
