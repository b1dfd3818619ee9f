import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../service/log.js';
import { RetriableError, type Backoff } from '../../service/remote/backoff.js';
import type { Entry, Selection } from '../../service/remote/remote.js';
import { type Endpoint, unreachable } from './endpoint.js';

const RECONNECT_MS = 500;

/** The service's current records, and with `follow` all that it publishes afterwards. */
export async function* readHttp(
  endpoint: Endpoint,
  { project, follow }: Selection,
  backoff: Backoff,
  log: Log,
): AsyncGenerator<Entry[]> {
  const query = new URLSearchParams({ follow: String(follow), ...(project !== undefined && { project }) });
  for (;;) {
    const response = await backoff.retry(`reach ${endpoint.url}`, () =>
      endpoint.ask(`/v1/records?${query.toString()}`),
    );
    if (!response.headers['content-type']?.startsWith('application/jsonl')) throw endpoint.failure(200, {});
    let cause = 'The service is stopping.';
    try {
      yield* entriesOf(response);
      if (!follow) return;
    } catch (error) {
      if (!(error instanceof RetriableError)) throw error;
      if (!follow) throw new Error(`The records are incomplete. ${error.message}`, { cause: error });
      cause = error.message;
    }
    log.warn(`${cause} Connecting again: current records will repeat, and removals may be missed.`);
    await sleep(RECONNECT_MS);
  }
}

async function* entriesOf(response: IncomingMessage): AsyncGenerator<Entry[]> {
  let rest = '';
  for await (const text of textsOf(response)) {
    const lines = (rest + text).split('\n');
    rest = lines.pop()!;
    const entries = lines.filter(Boolean).map((line) => JSON.parse(line) as Entry | StreamError);
    yield entries.filter((entry) => entry.type !== 'error');
    const failure = entries.find((entry) => entry.type === 'error');
    if (failure) throw new RetriableError(failure.message);
  }
}

/** The last line of a stream that the service cannot finish. */
interface StreamError {
  type: 'error';
  message: string;
}

async function* textsOf(response: IncomingMessage): AsyncGenerator<string> {
  try {
    yield* response.setEncoding('utf8') as AsyncIterable<string>;
  } catch (error) {
    unreachable(error as Error);
  }
}
