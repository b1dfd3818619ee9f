import { plausibleCount } from '../quality/calibration.js';
import { settles, statusOf, staysSettled, WARM_TASKS } from '../quality/stopping.js';
import type { LabelStatus } from '../messages/records.js';
import { CONFIDENCE_BINS } from './counters.js';
import { isSameLabel, labelRecord, sharesOf, UNIT, type Label } from './label.js';
import type { Draft } from './draft.js';
import type { Project } from './project.js';
import type { Scorer } from './scorer.js';
import { NONE, type Task } from './task.js';

/** How many of a task's latest votes are taken back, one by one, to see whether it had settled before them. */
const MOST_TAKEN_BACK = 16;

/** Decides each task's status, and publishes its label when it has changed. */
export class Labeller {
  readonly #project: Project;
  readonly #scorer: Scorer;
  #pending: Task[] = [];

  constructor(project: Project, scorer: Scorer) {
    this.#project = project;
    this.#scorer = scorer;
  }

  /** The task is scored again before the chunk ends. */
  touch(task: Task): void {
    if (!task.pending) this.#pending.push(task);
    task.pending = true;
  }

  /** For the task just scored: keeps whether it has settled, and touches it if what was published is out of date. */
  reconsider(task: Task): void {
    const { label } = this.#scorer;
    const status = this.#statusOf(task, false);
    const settledOn = status === 'settled' ? label : NONE;
    if (task.settledOn !== settledOn) this.#project.tasks.changed(task);
    task.settledOn = settledOn;
    const { published } = task;
    const calibrated = this.#project.calibration !== undefined;
    if (
      published &&
      (published.label !== label || published.status !== status || published.calibrated !== calibrated)
    ) {
      this.touch(task);
    }
  }

  /** Publishes every remembered task by a new target, whatever it had settled on under the old. */
  retarget(outcome: Draft): void {
    const { tasks } = this.#project;
    tasks.unsettle();
    for (const task of tasks.window) {
      this.#scorer.score(task);
      if (this.revise(task, outcome, false)) tasks.changed(task);
    }
  }

  publishPending(outcome: Draft): void {
    for (const task of this.#pending) if (task.pending) this.publish(task, outcome);
    this.#pending = [];
  }

  /** Scores a remembered task, and publishes a new revision if anything differs from the last. */
  publish(task: Task, outcome: Draft): void {
    this.#scorer.score(task);
    if (this.revise(task, outcome, true)) this.#project.tasks.changed(task);
  }

  /**
   * Publishes the task just scored, and says whether it changed. With `steady`, a task that was published as settled
   * tends to stay so. Without it, the status follows from the votes alone, however they were cut into chunks.
   */
  revise(task: Task, outcome: Draft, steady: boolean): boolean {
    task.pending = false;
    const before = task.published;
    const now = this.#labelOf(task, steady);
    if (isSameLabel(before, now)) return false;
    if (before) this.#count(before, -1);
    task.published = now;
    if (now) {
      this.#count(now, 1);
      const revision = (task.revision += 1);
      const project = this.#project;
      outcome.records.push(() => labelRecord(project, { id: task.id, revision }, now, now.shares.length));
    } else outcome.removed.push(['label', this.#project.name, task.id]);
    return true;
  }

  #labelOf(task: Task, steady: boolean): Label | undefined {
    const { posterior, label, tie, votes } = this.#scorer;
    if (votes === 0 && task.gold < 0) return undefined;
    const { settings, calibration } = this.#project;
    const shares = sharesOf(posterior, task.gold >= 0);
    const plausible = task.gold >= 0 ? 1 : plausibleCount(posterior, settings.setCoverage, calibration);
    const status = this.#statusOf(task, steady);
    return { label, status, votes, shares, tie, plausible, calibrated: calibration !== undefined };
  }

  /** For the task just scored. It may leave the scorer on another. */
  #statusOf(task: Task, steady: boolean): LabelStatus {
    if (task.gold >= 0) return 'gold';
    const { settings, counters } = this.#project;
    const { confidence, votes, label, posterior, tie } = this.#scorer;
    const isReady = counters.comparable >= WARM_TASKS && posterior.length > 1 && !tie;
    const settled =
      isReady &&
      (settles(confidence, votes, settings) ||
        (staysSettled(confidence, votes, settings) &&
          (task.settledOn === label ||
            (steady && this.#isPublishedAsSettled(task, label)) ||
            this.#hadSettled(task, label))));
    return statusOf(settled, votes, settings);
  }

  #isPublishedAsSettled({ published }: Task, label: number): boolean {
    const calibrated = this.#project.calibration !== undefined;
    return (
      published?.status === 'settled' && published.label === label && published.calibrated === calibrated
    );
  }

  /** Whether the task settled at one of the votes since the last round, and no later one reopened it. */
  #hadSettled(task: Task, label: number): boolean {
    const scorer = this.#scorer;
    const { settings } = this.#project;
    const first = Math.max(task.seen + 1, settings.minVotes, task.length - MOST_TAKEN_BACK);
    for (let kept = task.length - 1; kept >= first; kept--) {
      scorer.score(task, (_, place) => place >= kept);
      if (scorer.label !== label || !staysSettled(scorer.confidence, scorer.votes, settings)) return false;
      if (settles(scorer.confidence, scorer.votes, settings)) return true;
    }
    return false;
  }

  #count({ status, label, shares }: Label, sign: number): void {
    const { counters } = this.#project;
    while (counters.byClass.length <= label) counters.byClass.push(0);
    counters.labels[status] += sign;
    counters.byClass[label] += sign;
    counters.byConfidence[
      Math.min(CONFIDENCE_BINS - 1, Math.floor((CONFIDENCE_BINS * shares[label]) / UNIT))
    ] += sign;
    counters.confidence += sign * shares[label];
  }
}
