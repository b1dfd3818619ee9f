import type { IncomingMessage } from 'node:http';
import type { Command } from 'commander';
import { Endpoint } from '../server/remote/endpoint.js';
import { Backoff } from '../service/remote/backoff.js';
import { httpUrl, type RemoteFlags } from './flags/remote.js';
import { loadConfig } from './settings/config.js';
import { createLog } from './terminal/log.js';
import { openOutput } from './terminal/output.js';

/** A large state is copied, and a large project summed, before there is anything to send. */
const SILENCE_MS = 3_600_000;

/** The project goes in the query, since no URL's path can hold the names "." and "..". */
export function projectPath(
  project: string,
  route: string,
  query: Record<string, string | undefined> = {},
): string {
  const given = Object.entries({ project, ...query }).filter(
    (pair): pair is [string, string] => pair[1] !== undefined,
  );
  return `/v1/projects/-/${route}?${new URLSearchParams(given).toString()}`;
}

/** Saves the answer of a running service. A file appears only if all of it came. */
export async function download(command: Command, path: string, out: string | undefined): Promise<void> {
  const config = await loadConfig(command);
  const endpoint = new Endpoint(httpUrl(command, config), config.server.token, SILENCE_MS);
  const backoff = new Backoff(command.opts<RemoteFlags>().wait, await createLog(config.logLevel));
  const output = openOutput(out);
  try {
    const response = await backoff.retry(`read from ${endpoint.url}`, () => endpoint.ask(path));
    // Text for a terminal is made safe, which takes whole characters.
    if (!output.isFile) response.setEncoding('utf8');
    for await (const part of whole(response, endpoint.url)) await output.write(part);
    output.commit();
  } finally {
    output.discard();
  }
}

async function* whole(response: IncomingMessage, url: string): AsyncGenerator<string | Buffer> {
  try {
    yield* response as AsyncIterable<string | Buffer>;
  } catch (cause) {
    throw new Error(
      `The answer of ${url} broke off, as when the service stops or the project moves or is deleted. Ask again.`,
      { cause },
    );
  }
}
