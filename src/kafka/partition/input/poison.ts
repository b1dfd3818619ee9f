// A record that the service cannot get past is named, so that an operator can skip that one alone.
import { StopError } from '../../../messages/errors.js';
import { BrokerError } from '../../transport.js';
import type { PartitionContext } from '../context.js';
import type { Origin } from './routed.js';

/** As `--skip-records` takes it. */
export function recordName({ partition, offset }: Origin): string {
  return `${partition}:${offset}`;
}

export function describeRecord(name: string, topic: string): string {
  const [partition, offset] = name.split(':');
  return `the record at offset ${offset} in partition ${partition} of ${topic}`;
}

export function skipAdvice(name: string): string {
  return `to send that one record to the rejected topic, start with --skip-records ${name}`;
}

/** The error to stop with, if `error` is a fault of ours that a record brought out. Any other is left as it is. */
export function blame(
  { topics, log, signal }: PartitionContext,
  record: Origin | undefined,
  error: unknown,
): unknown {
  if (!record || error instanceof BrokerError || error instanceof StopError || signal.aborted) return error;
  const name = recordName(record);
  log.error({ err: error }, String(error));
  return new StopError(
    `The service failed on ${describeRecord(name, topics.votes.name)} (${String(error)}). ` +
      `Nothing of it has counted; ${skipAdvice(name)}.`,
    { cause: error },
  );
}

/** The error to restore with, for a transaction that failed after `ms`. One that is too slow would be so at every try. */
export function blameDelay(
  { topics, kafka }: PartitionContext,
  record: Origin | undefined,
  ms: number,
  error: unknown,
): unknown {
  if (!record || !(error instanceof BrokerError) || ms < kafka.transactionTimeoutMs) return error;
  const name = recordName(record);
  return new BrokerError(
    'Its transaction outlasted --transaction-timeout-ms, and most of the work came of ' +
      `${describeRecord(name, topics.votes.name)}. If that happens again, raise the timeout or, ` +
      `${skipAdvice(name)}. (${error.message})`,
    { cause: error },
  );
}
