import type { Log } from '../service/log.js';
import { BrokerError, OffsetError } from './transport.js';

/** Settles as `work` does, or rejects as soon as the signal aborts. The work itself goes on. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    work.finally(() => signal.removeEventListener('abort', abort)).then(resolve, reject);
  });
}

/** Settles as `work` does, or as `late` does once `ms` have passed. */
export function within<T>(ms: number, work: Promise<T>, late: () => T): Promise<T> {
  let timer: NodeJS.Timeout;
  const deadline = new Promise((resolve) => (timer = setTimeout(resolve, ms))).then(late);
  return Promise.race([work, deadline]).finally(() => clearTimeout(timer));
}

/** Waits longer after each failure, up to five seconds. The jitter keeps two rivals from retrying in step. */
export function backOff(failures: number, signal: AbortSignal): Promise<void> {
  const ms = Math.min(100 * 2 ** failures, 5000) * (0.5 + Math.random() / 2);
  let timer: NodeJS.Timeout;
  const pause = new Promise<void>((resolve) => (timer = setTimeout(resolve, ms)));
  return unlessAborted(pause, signal).finally(() => clearTimeout(timer));
}

/** Repeats `attempt` for as long as the brokers are out of reach. `task` completes "Cannot ...". */
export async function retry<T>(
  task: string,
  attempt: () => Promise<T>,
  { log, signal }: { log: Log; signal: AbortSignal },
): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      signal.throwIfAborted();
      return await unlessAborted(attempt(), signal);
    } catch (error) {
      if (!(error instanceof BrokerError) || error instanceof OffsetError) throw error;
      // A leader's election fails a try or two. A long outage gets a line now and then.
      log[failures % 10 === 2 ? 'warn' : 'debug'](`Cannot ${task}, and will keep trying: ${error.message}`);
      await backOff(failures, signal);
    }
  }
}

/** Lets any number of callers wait for the next time that something happens. */
export class Condition {
  #waiting: (() => void)[] = [];

  wait(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  notifyAll(): void {
    for (const wake of this.#waiting.splice(0)) wake();
  }
}
