import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../log.js';

/** A wrong address should fail soon. A service that has answered once is worth waiting for. */
export const WAIT_SECONDS = { atFirst: 10, later: 300 };

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
/** An election or a full queue passes sooner than this, and needs no word. */
const QUIET_MS = 1000;

/** The other side is down, starting or busy. The same request may succeed later. */
export class RetriableError extends Error {
  override readonly name = 'RetriableError';
}

/** Repeats requests through an outage, up to a deadline. */
export class Backoff {
  readonly #seconds: number | undefined;
  readonly #log: Log;
  #hasAnswered = false;

  constructor(seconds: number | undefined, log: Log) {
    this.#seconds = seconds;
    this.#log = log;
  }

  /** `goal` completes "Cannot ...". An attempt that is under way at the deadline is left to the caller to end. */
  async retry<T>(goal: string, attempt: () => Promise<T>, quietMs = QUIET_MS): Promise<T> {
    const seconds = this.#seconds ?? WAIT_SECONDS[this.#hasAnswered ? 'later' : 'atFirst'];
    let warnAt = Date.now() + quietMs;
    let cause = 'There is no answer.';
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      const giveUp = (): void => reject(new Error(`Cannot ${goal}, after ${seconds} s (--wait). ${cause}`));
      timer = setTimeout(giveUp, 1000 * seconds);
    });
    try {
      for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
        try {
          const result = await Promise.race([attempt(), deadline]);
          this.#hasAnswered = true;
          return result;
        } catch (error) {
          if (!(error instanceof RetriableError)) throw error;
          cause = error.message;
          this.#log.debug(`Cannot ${goal} yet. ${cause}`);
        }
        if (Date.now() >= warnAt) {
          warnAt = Infinity;
          this.#log.warn(`Cannot ${goal} yet, and will try for up to ${seconds} s. ${cause}`);
        }
        await Promise.race([sleep(pause), deadline]);
      }
    } finally {
      clearTimeout(timer);
    }
  }
}
