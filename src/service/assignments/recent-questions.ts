import type { Question } from '../../messages/openings.js';
import { keyOf } from './leases.js';
import type { Session } from './sessions.js';

/** At least this many of the latest are kept, and at most twice as many. */
const KEPT = 100_000;

/** Questions that workers have lately dealt with in some way, of which the project has no record. */
export class RecentQuestions {
  #newer = new Set<string>();
  #older = new Set<string>();

  has(session: Session, question: Question): boolean {
    if (this.#newer.size + this.#older.size === 0) return false;
    const entry = entryOf(session, question);
    return this.#newer.has(entry) || this.#older.has(entry);
  }

  add(session: Session, question: Question): void {
    if (this.#newer.size === KEPT) [this.#older, this.#newer] = [this.#newer, new Set()];
    this.#newer.add(entryOf(session, question));
  }

  delete(session: Session, question: Question): void {
    for (const entries of [this.#newer, this.#older]) entries.delete(entryOf(session, question));
  }
}

/** By serial, so that nothing is left of the name of a worker who is erased. */
function entryOf({ serial }: Session, question: Question): string {
  return `${serial} ${keyOf(question)}`;
}
