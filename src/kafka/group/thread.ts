// The thread that `ThreadedMembership` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { StopError } from '../../messages/errors.js';
import type { Log } from '../../service/log.js';
import { KafkajsMembership } from './kafkajs-membership.js';
import type { ThreadData, Call, ThreadEvent } from './threaded-membership.js';

const { settings, topic, url } = workerData as ThreadData;
const post = (event: ThreadEvent): void => parentPort?.postMessage(event);
const logAt =
  (level: keyof Log) =>
  (...line: [string] | [object, string]): void =>
    post({
      type: 'log',
      level,
      fields: line.length === 2 ? line[0] : {},
      message: line[1] ?? (line[0] as string),
    });

const log: Log = { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') };
const membership = new KafkajsMembership(settings, log, {
  topic,
  url,
  assigned: (partitions) => post({ type: 'assigned', partitions }),
  failed: (error) => post({ type: 'failed', error, stop: error instanceof StopError }),
});

parentPort?.on('message', ({ id, method, args }: Call) => {
  const result = (membership[method] as (...args: unknown[]) => unknown)(...args);
  if (result instanceof Promise) void result.then((value) => post({ type: 'answer', id, value }));
});
