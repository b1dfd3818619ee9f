import type { Log } from './log.js';
import type { Receipt } from './service.js';

const QUIET_MS = 60_000;

/** Tells the log of input that was rejected or is in doubt: at once, and then at most once a minute for each kind. */
export class InputLog {
  readonly #log: Log;
  readonly #kinds = new Map<string, { loggedAt: number; unlogged: number }>();

  constructor(log: Log) {
    this.#log = log;
  }

  add({ rejected, warnings = [] }: Receipt): void {
    for (const { reason, message } of rejected) {
      const count = this.#due(reason);
      if (count) this.#log.warn({ reason, count }, `Input was rejected: ${message}`);
    }
    for (const warning of warnings) {
      const count = this.#due('warning');
      if (count) this.#log.warn({ count }, `Input counted, but ${warning}`);
    }
  }

  /** Counts one more. If a line is due, it gives how many that line stands for. */
  #due(kind: string): number | undefined {
    const now = Date.now();
    let state = this.#kinds.get(kind);
    if (!state) this.#kinds.set(kind, (state = { loggedAt: -Infinity, unlogged: 0 }));
    const count = ++state.unlogged;
    if (now - state.loggedAt < QUIET_MS) return undefined;
    Object.assign(state, { loggedAt: now, unlogged: 0 });
    return count;
  }
}
