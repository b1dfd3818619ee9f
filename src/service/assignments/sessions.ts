import type { Trust } from '../../messages/openings.js';
import type { Progress } from './offer-queue.js';
import { newCursor, type PoolCursor } from './check-pool.js';
import type { Probation } from './probation.js';

/** Workers and unanswered checks that a project remembers, together. Those who have not asked for longest go first. */
const MOST_REMEMBERED = 200_000;
/** A worker's unanswered checks of one sort. One who has left this many gets no others of it. */
export const MOST_UNANSWERED = 1000;

/** What is remembered of a worker who has asked. To lose it costs a second look, and may repeat an unanswered check. */
export interface Session {
  readonly serial: number;
  progress: Progress;
  /** Once they have passed over work that they had handed back: how far a second look, which takes it, has got. */
  secondLook?: Progress;
  /** The `edition` of `Sessions` in which that progress was made, and the trust that they had. */
  edition: number;
  trust: Trust;
  gold: PoolCursor;
  settled: PoolCursor;
  /** The keys of the checks that they were given, and have not answered. */
  readonly unanswered: ReadonlySet<string>;
  /** While they are muted, once they have had all the gold. */
  probation?: Probation;
}

export class Sessions {
  readonly #all = new Map<string, Session & { unanswered: Set<string> }>();
  #unanswered = 0;
  #edition = 0;
  #serials = 0;

  find(worker: string): Session | undefined {
    return this.#all.get(worker);
  }

  /** Finds or makes one. */
  open(worker: string, trust: Trust): Session {
    const edition = this.#edition;
    const session = this.#all.get(worker) ?? {
      serial: this.#serials++,
      progress: new Map<number, number>(),
      edition,
      trust,
      gold: newCursor(),
      settled: newCursor(),
      unanswered: new Set<string>(),
    };
    if (session.trust !== trust) Object.assign(session, { probation: undefined });
    // One who is no longer doubted may have left a ring, and can now take the tasks of its other members.
    if (session.edition !== edition || session.trust !== trust)
      Object.assign(session, { edition, trust, progress: new Map(), secondLook: undefined });
    this.#all.delete(worker);
    while (this.#all.size + this.#unanswered >= MOST_REMEMBERED && this.#all.size > 0)
      this.forget(this.#all.keys().next().value!);
    this.#all.set(worker, session);
    return session;
  }

  /** For when what workers have passed over may fit them after all. */
  lookAgain(): void {
    this.#edition += 1;
  }

  noteCheck(worker: string, key: string, isAnswered: boolean): void {
    const unanswered = this.#all.get(worker)?.unanswered;
    if (!unanswered) return;
    const before = unanswered.size;
    if (isAnswered) unanswered.delete(key);
    else unanswered.add(key);
    this.#unanswered += unanswered.size - before;
  }

  forget(worker: string): void {
    this.#unanswered -= this.#all.get(worker)?.unanswered.size ?? 0;
    this.#all.delete(worker);
  }
}
