import { totalOf } from './counters.js';
import { keyOf, type AlertKind, type AlertRecord, type RecordKey } from '../../messages/records.js';
import type { ProjectStore } from './codec.js';

export type Finding = Pick<AlertRecord, 'kind' | 'workers' | 'message' | 'evidence'>;

/** A project's alerts, numbered from 1. They live in the store alone. */
export class Alerts {
  readonly #project: string;
  readonly #store: ProjectStore;
  readonly #counts: Record<AlertKind, number>;
  readonly #pending = new Map<number, AlertRecord>();

  constructor(project: string, store: ProjectStore, counts: Record<AlertKind, number>) {
    this.#project = project;
    this.#store = store;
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
    this.#store.put('alert', number, finding);
    this.#pending.set(number, this.#recordOf(number, finding));
  }

  /** Newest first. */
  *all(): Iterable<AlertRecord> {
    for (let number = totalOf(this.#counts); number > 0; number--) {
      const finding = this.#store.get<Finding>('alert', number);
      if (finding) yield this.#recordOf(number, finding);
    }
  }

  /** Removes every alert that names one of these workers, and returns their keys. */
  erase(workers: ReadonlySet<string>): RecordKey[] {
    const named = [...this.all()].filter((alert) => alert.workers.some((worker) => workers.has(worker)));
    for (const alert of named) this.#store.put('alert', alert.id, undefined);
    return named.map(keyOf);
  }

  /** Those that were raised or restated since the last call. */
  takeUnpublished(): AlertRecord[] {
    const alerts = [...this.#pending.values()];
    this.#pending.clear();
    return alerts;
  }

  #recordOf(number: number, { kind, workers, message, evidence }: Finding): AlertRecord {
    return { type: 'alert', project: this.#project, id: String(number), kind, workers, message, evidence };
  }
}
