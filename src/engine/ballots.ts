import type { Answer, Vote } from '../messages/chunk.js';
import { LIMITS, TOO_MANY_SEGMENTS, TOO_MANY_WORKERS } from '../messages/limits.js';
import { marksOf, withLapse } from './marks.js';
import type { Rejection } from '../messages/outcome.js';
import type { Draft } from './draft.js';
import type { Parts } from './parts.js';
import type { Task } from './task.js';
import { isComparable } from './tasks.js';
import { ABSTAINED, ONE_OF, RETRACTED, stands } from './votes.js';
import type { Worker } from './worker.js';

/** Gold for votes that were already judged brings the next review nearer by this many events for each of them. */
const LATE_GOLD_HASTE = 20;

/** Enters votes and gold answers: the events that a project learns from. */
export class Ballots {
  readonly #parts: Parts;
  readonly #outcome: Draft;

  constructor(parts: Parts, outcome: Draft) {
    this.#parts = parts;
    this.#outcome = outcome;
  }

  vote(vote: Vote): Rejection | undefined {
    const { project } = this.#parts;
    const { roster, tasks, classes, segments } = project;
    let worker = roster.get(vote.worker);
    if (vote.retract && !(worker && tasks.peek(vote.task))) return undefined;
    if (!worker && roster.byIndex.length >= LIMITS.workers) return TOO_MANY_WORKERS;
    if (vote.segment !== undefined && !segments.hasRoomFor(vote.segment)) return TOO_MANY_SEGMENTS;
    let answer = vote.label === undefined ? undefined : classes.indexOf(vote.label);
    let set: number[] | undefined;
    if (vote.retract) answer = RETRACTED;
    else if (vote.abstain) answer = ABSTAINED;
    else if (answer === undefined) {
      const names = vote.oneOf ?? [vote.label!];
      const rejection = this.#learnClasses(names);
      if (rejection) return rejection;
      set = [...new Set(names)].map((name) => classes.indexOf(name)!).sort((a, b) => a - b);
      [answer, set] = set.length === 1 ? [set[0], undefined] : [ONE_OF, set];
    }
    if (!worker) {
      worker = roster.add(vote.worker);
      project.grow();
    }
    const segment = vote.segment === undefined ? -1 : segments.indexOf(vote.segment);
    this.#cast(
      tasks.open(vote.task),
      worker,
      answer,
      stands(answer) ? marksOf(segment, vote.confidence) : 0,
      set,
    );
    return undefined;
  }

  gold({ task: id, label }: Answer): Rejection | undefined {
    const { tasks, classes, roster, counters } = this.#parts.project;
    const rejection = this.#learnClasses([label]);
    if (rejection) return rejection;
    const task = tasks.open(id);
    const gold = classes.indexOf(label)!;
    if (task.gold === gold) return undefined;
    tasks.admit(task);
    const wasComparable = isComparable(task);
    const countAll = (sign: number): void => {
      for (let place = 0; place < task.length; place++) {
        count(this.#parts, task, roster.byIndex[task.worker(place)], task.answer(place), sign);
      }
    };
    countAll(-1);
    task.gold = gold;
    countAll(1);
    counters.nextReview -= LATE_GOLD_HASTE * task.seen;
    counters.nextSearch -= LATE_GOLD_HASTE * task.seen;
    this.#advance(task, wasComparable, false);
    return undefined;
  }

  #cast(task: Task, worker: Worker, answer: number, marks: number, set: number[] | undefined): void {
    const place = task.find(worker.index);
    const before = place < 0 ? RETRACTED : task.answer(place);
    // A repeat changes nothing, so a producer may safely send a chunk again.
    if (before === answer) {
      if (place < 0) return;
      if (withLapse(task.marks(place), 0) === marks && String(task.sets?.get(place)) === String(set)) return;
    }
    this.#parts.project.tasks.admit(task);
    const wasComparable = isComparable(task);
    task.set(
      place < 0 ? task.length : place,
      worker.index,
      answer,
      withLapse(marks, worker.drift.lapse),
      set,
    );
    count(this.#parts, task, worker, before, -1);
    count(this.#parts, task, worker, answer, 1);
    this.#advance(task, wasComparable, place < 0);
  }

  #learnClasses(names: string[]): Rejection | undefined {
    const { project } = this.#parts;
    const rejection = project.classes.learn(names);
    project.grow();
    return rejection;
  }

  /** After each event. Rounds and reviews happen here, and so never depend on where a chunk ends. */
  #advance(task: Task, wasComparable: boolean, grew: boolean): void {
    const { project, labeller, trainer, reviewer } = this.#parts;
    if (isComparable(task) !== wasComparable) project.counters.comparable += wasComparable ? -1 : 1;
    project.tasks.changed(task);
    labeller.touch(task);
    trainer.note(task, grew);
    if (!trainer.isDue && !reviewer.isOverfull) return;
    reviewer.lookAt(trainer.fresh);
    trainer.round();
    if (reviewer.isOverfull) reviewer.evict(this.#outcome);
    if (reviewer.isDue) reviewer.review();
  }
}

/** Adds an answer to the exact counts, or with a `sign` of -1 takes it out. */
export function count(
  { project, reporter }: Parts,
  task: Task,
  worker: Worker,
  answer: number,
  sign: number,
): void {
  if (!stands(answer)) return;
  worker.votes += sign;
  project.counters.votes += sign;
  if (task.gold >= 0 && answer >= 0) {
    worker.goldVotes += sign;
    if (answer === task.gold) worker.goldRight += sign;
  }
  if (!worker.pending) reporter.touch(worker);
}
