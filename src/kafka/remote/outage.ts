import { RetriableError, type Backoff } from '../../service/remote/backoff.js';
import { BrokerError } from '../transport.js';

/** Repeats `attempt` while the brokers are out of reach. A refusal is thrown at once. */
export function retryOutage<T>(
  backoff: Backoff,
  goal: string,
  attempt: () => Promise<T>,
  quietMs?: number,
): Promise<T> {
  return backoff.retry(
    goal,
    () =>
      attempt().catch((error: unknown) => {
        if (!(error instanceof BrokerError)) throw error;
        throw new RetriableError(`${error.message.replace(/\.$/, '')}.`);
      }),
    quietMs,
  );
}
