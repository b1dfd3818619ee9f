import { count } from './ballots.js';
import type { WorkerChange } from '../messages/chunk.js';
import { LIMITS, TOO_MANY_WORKERS } from '../messages/limits.js';
import type { Rejection } from '../messages/outcome.js';
import type { Draft } from './draft.js';
import type { Parts } from './parts.js';
import { Refs } from './refs.js';
import type { Task } from './task.js';
import { isComparable } from './tasks.js';
import { RETRACTED } from './votes.js';

/** Carries out an operator's word on workers. The tasks are gone over once, however many workers changed. */
export class Operator {
  readonly #parts: Parts;
  readonly #outcome: Draft;
  readonly #changed = new Set<number>();
  readonly #erased = new Set<number>();

  constructor(parts: Parts, outcome: Draft) {
    this.#parts = parts;
    this.#outcome = outcome;
  }

  change({ worker: id, erase, kind, group, banned }: WorkerChange): Rejection | undefined {
    const { project, reporter } = this.#parts;
    const { roster } = project;
    let worker = roster.get(id);
    if (erase) {
      if (!worker) return undefined;
      for (const partner of roster.ringOf(worker)) reporter.announce(partner);
      this.#erased.add(worker.index);
      roster.erase(worker);
      project.alerts.erase(id, this.#outcome);
      this.#outcome.removed.push(['worker', project.name, id]);
      return undefined;
    }
    if (!worker && roster.byIndex.length >= LIMITS.workers) return TOO_MANY_WORKERS;
    worker ??= roster.add(id);
    project.grow();
    const now = { kind: kind ?? worker.kind, group: group ?? worker.group, banned: banned ?? worker.banned };
    if (now.kind === worker.kind && now.group === worker.group && now.banned === worker.banned)
      return undefined;
    Object.assign(worker, now);
    if (worker.banned) roster.banned.add(worker);
    else roster.banned.delete(worker);
    reporter.announce(worker);
    if (worker.votes > 0) this.#changed.add(worker.index);
    return undefined;
  }

  /** An erasure reaches every task. Any other change reaches those that are remembered. */
  finish(): void {
    const { project, labeller } = this.#parts;
    if (this.#erased.size > 0) {
      new Refs(project).erase(this.#erased);
      for (const task of project.tasks.all()) {
        const places = placesOf(task, this.#erased);
        if (places.length > 0) project.tasks.edit(task, () => this.#withdraw(task, places));
      }
    }
    if (this.#changed.size === 0) return;
    for (const task of project.tasks.window)
      if (placesOf(task, this.#changed).length > 0) labeller.touch(task);
  }

  #withdraw(task: Task, places: number[]): void {
    const { project, scorer, labeller } = this.#parts;
    const wasComparable = isComparable(task);
    for (const place of places) {
      const worker = project.roster.byIndex[task.worker(place)];
      count(this.#parts, task, worker, task.answer(place), -1);
      worker.votes = worker.goldVotes = worker.goldRight = 0;
      task.set(place, worker.index, RETRACTED, 0);
    }
    if (wasComparable && !isComparable(task)) project.counters.comparable -= 1;
    scorer.score(task);
    labeller.revise(task, this.#outcome, true);
  }
}

function placesOf(task: Task, workers: Set<number>): number[] {
  const places: number[] = [];
  for (let place = 0; place < task.length; place++) if (workers.has(task.worker(place))) places.push(place);
  return places;
}
