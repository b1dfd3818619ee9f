import { totalOf } from './counters.js';
import type { Draft } from './draft.js';
import { keyOf, type AlertKind, type AlertRecord } from '../messages/records.js';
import type { Shelf } from './shelf.js';

export type Finding = Pick<AlertRecord, 'kind' | 'workers' | 'message' | 'evidence'>;

/** A project's alerts, numbered from 1. They live in the store alone. */
export class Alerts {
  readonly #project: string;
  readonly #shelf: Shelf;
  readonly #counts: Record<AlertKind, number>;
  readonly #pending = new Map<number, AlertRecord>();

  constructor(project: string, shelf: Shelf, counts: Record<AlertKind, number>) {
    this.#project = project;
    this.#shelf = shelf;
    this.#counts = counts;
  }

  /** Returns the alert's number. */
  raise(finding: Finding): number {
    this.#counts[finding.kind] += 1;
    const number = totalOf(this.#counts);
    this.restate(number, finding);
    return number;
  }

  /** Publishes more on the same matter, under the same key. */
  restate(number: number, finding: Finding): void {
    this.#shelf.put('alert', number, finding);
    this.#pending.set(number, this.#recordOf(number, finding));
  }

  /** Newest first. */
  *all(): Iterable<AlertRecord> {
    for (let number = totalOf(this.#counts); number > 0; number--) {
      const finding = this.#shelf.get<Finding>('alert', number);
      if (finding) yield this.#recordOf(number, finding);
    }
  }

  /** Removes every alert that names a worker. */
  erase(worker: string, outcome: Draft): void {
    for (const alert of this.all()) {
      if (!alert.workers.includes(worker)) continue;
      this.#shelf.put('alert', alert.id, undefined);
      outcome.removed.push(keyOf(alert));
    }
  }

  publishPending(outcome: Draft): void {
    for (const alert of this.#pending.values()) outcome.records.push(alert);
    this.#pending.clear();
  }

  #recordOf(number: number, { kind, workers, message, evidence }: Finding): AlertRecord {
    return { type: 'alert', project: this.#project, id: String(number), kind, workers, message, evidence };
  }
}
