import type { Question } from '../../messages/openings.js';
import { keyOf } from './leases.js';
import type { Visitor } from './visitors.js';

/** At least this many of the latest are kept, and at most twice as many. */
const KEPT = 100_000;

/** Questions that workers have lately dealt with in some way, of which the project has no record. */
export class Recent {
  #newer = new Set<string>();
  #older = new Set<string>();

  has(visitor: Visitor, question: Question): boolean {
    if (this.#newer.size + this.#older.size === 0) return false;
    const entry = entryOf(visitor, question);
    return this.#newer.has(entry) || this.#older.has(entry);
  }

  add(visitor: Visitor, question: Question): void {
    if (this.#newer.size === KEPT) [this.#older, this.#newer] = [this.#newer, new Set()];
    this.#newer.add(entryOf(visitor, question));
  }

  delete(visitor: Visitor, question: Question): void {
    for (const entries of [this.#newer, this.#older]) entries.delete(entryOf(visitor, question));
  }
}

/** By serial, so that nothing is left of the name of a worker who is erased. */
function entryOf({ serial }: Visitor, question: Question): string {
  return `${serial} ${keyOf(question)}`;
}
