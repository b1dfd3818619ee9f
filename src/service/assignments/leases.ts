import type { Outstanding, Question } from '../../messages/openings.js';

export interface Lease {
  worker: string;
  question: Question;
  /** Epoch milliseconds. */
  expires: number;
}

/** Both orders of a comparison are one question. */
export function keyOf(question: Question): string {
  return question.length === 1 ? question[0] : JSON.stringify(question.toSorted());
}

/** The work that is out with a project's workers. */
export class Leases implements Outstanding {
  size = 0;
  readonly #byWorker = new Groups<string>();
  readonly #byQuestion = new Groups<string>();
  readonly #bySecond = new Groups<number>();
  readonly #counts = new Map<string, number>();

  holdersOf(question: Question): string[] {
    return [...this.#byQuestion.of(keyOf(question))].map(({ worker }) => worker);
  }

  countOn(subject: string): number {
    return this.#counts.get(subject) ?? 0;
  }

  heldBy(worker: string): ReadonlySet<Lease> {
    return this.#byWorker.of(worker);
  }

  find(question: Question, worker: string): Lease | undefined {
    for (const lease of this.#byQuestion.of(keyOf(question))) if (lease.worker === worker) return lease;
    return undefined;
  }

  *expiredAt(now: number): Iterable<Lease> {
    for (const [second, leases] of this.#bySecond) {
      if (second > secondOf(now)) continue;
      for (const lease of leases) if (lease.expires <= now) yield lease;
    }
  }

  add(lease: Lease): void {
    this.#byWorker.add(lease.worker, lease);
    this.#byQuestion.add(keyOf(lease.question), lease);
    this.#bySecond.add(secondOf(lease.expires), lease);
    this.#count(lease, 1);
  }

  /** It must be one that is held. */
  remove(lease: Lease): void {
    this.#byWorker.remove(lease.worker, lease);
    this.#byQuestion.remove(keyOf(lease.question), lease);
    this.#bySecond.remove(secondOf(lease.expires), lease);
    this.#count(lease, -1);
  }

  #count({ question }: Lease, sign: number): void {
    this.size += sign;
    for (const subject of question) {
      const count = this.countOn(subject) + sign;
      if (count > 0) this.#counts.set(subject, count);
      else this.#counts.delete(subject);
    }
  }
}

const NONE: ReadonlySet<Lease> = new Set();

/** A key that has no lease takes no memory. */
class Groups<Key> extends Map<Key, Set<Lease>> {
  of(key: Key): ReadonlySet<Lease> {
    return this.get(key) ?? NONE;
  }

  add(key: Key, lease: Lease): void {
    this.set(key, (this.get(key) ?? new Set<Lease>()).add(lease));
  }

  remove(key: Key, lease: Lease): void {
    const leases = this.get(key)!;
    leases.delete(lease);
    if (leases.size === 0) this.delete(key);
  }
}

function secondOf(time: number): number {
  return Math.floor(time / 1000);
}
