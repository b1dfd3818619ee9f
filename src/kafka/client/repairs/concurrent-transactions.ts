import { setTimeout as sleep } from 'node:timers/promises';
import { internal } from '../internals.js';

const CALLS = ['initProducerId', 'addPartitionsToTxn', 'endTxn'] as const;
const FIRST_WAIT_MS = 2;
const LONGEST_WAIT_MS = 50;
const DEADLINE_MS = 10_000;

type Broker = Record<(typeof CALLS)[number], (this: Broker, request: unknown) => Promise<unknown>>;

/**
 * The coordinator answers CONCURRENT_TRANSACTIONS for the few milliseconds that it takes to finish the last
 * transaction, and has then done nothing. kafkajs backs off as from an outage.
 */
export function repairConcurrentTransactions(): void {
  const { prototype } = internal<{ prototype: Broker }>('broker');
  for (const name of CALLS) {
    const call = prototype[name];
    prototype[name] = async function (request) {
      const deadline = Date.now() + DEADLINE_MS;
      for (let wait = FIRST_WAIT_MS; ; wait = Math.min(1.5 * wait, LONGEST_WAIT_MS)) {
        try {
          return await call.call(this, request);
        } catch (error) {
          const isBusy = (error as { type?: string }).type === 'CONCURRENT_TRANSACTIONS';
          if (!isBusy || Date.now() > deadline) throw error;
        }
        await sleep(wait);
      }
    };
  }
}
