import type { Question } from '../../messages/openings.js';
import type { Work } from '../../messages/work.js';

/** How far one worker has gone round some checks: from `start` on to the newest, and from the oldest up to `start`. */
export interface PoolCursor {
  edition: number;
  start: number;
  newer: number;
  older: number;
}

/** Tasks whose answers are known. Each worker begins at another, so that they cannot tell them by comparing notes. */
export class CheckPool {
  readonly #most: number;
  #ids: string[];
  #known: Set<string>;
  /** A cursor of another edition begins anew. */
  #edition = 0;

  constructor(most: number, ids: Iterable<string> = []) {
    this.#most = most;
    this.#ids = [...ids];
    this.#known = new Set(this.#ids);
  }

  has(id: string): boolean {
    return this.#known.has(id);
  }

  /** Says whether it is new. Past twice the limit, the older half leave. */
  add(id: string): boolean {
    if (this.has(id)) return false;
    this.#known.add(id);
    if (this.#ids.push(id) > 2 * this.#most) {
      this.#ids = this.#ids.slice(-this.#most);
      this.#known = new Set(this.#ids);
      this.renew();
    }
    return true;
  }

  /** For when what workers have passed over may fit them after all. */
  renew(): void {
    this.#edition += 1;
  }

  /** The next question that `ask` makes of one. The same one is asked again next time, until it gives none. */
  *next(cursor: PoolCursor, ask: (id: string) => Question | undefined): Work<Question | undefined> {
    for (; ; yield) {
      if (cursor.edition !== this.#edition) {
        const start = Math.floor(Math.random() * this.#ids.length);
        Object.assign(cursor, { edition: this.#edition, start, newer: start, older: 0 });
      }
      const side = cursor.newer < this.#ids.length ? 'newer' : 'older';
      if (side === 'older' && cursor.older === cursor.start) return undefined;
      const question = ask(this.#ids[cursor[side]]);
      if (question) return question;
      cursor[side] += 1;
    }
  }
}

export function newCursor(): PoolCursor {
  return { edition: -1, start: 0, newer: 0, older: 0 };
}
