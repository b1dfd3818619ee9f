import type { Command } from 'commander';
import type { Chunk } from '../../messages/chunk.js';
import type { Constraint } from '../../messages/constraints.js';
import { InputError } from '../../messages/errors.js';
import { counted, quote } from '../../messages/wording.js';
import type { Input } from '../../formats/files/input.js';
import { peek } from '../../formats/files/peek.js';
import { Backoff } from '../../service/remote/backoff.js';
import type { Producer } from '../../service/remote/remote.js';
import { sendChunk } from '../../service/remote/send.js';
import { type Config, loadConfig } from '../settings/config.js';
import { type FileFlags, inputOf } from '../flags/files.js';
import { createLog } from '../terminal/log.js';
import { startProgress } from '../terminal/progress.js';
import { type RemoteFlags, serviceUrl } from '../flags/remote.js';
import { stopSignal } from '../terminal/signals.js';
import { printSummary } from '../terminal/summary.js';

interface ProduceFlags extends FileFlags, RemoteFlags {
  constraints?: Constraint[];
  flush: boolean;
  sync?: boolean;
}

interface Sent {
  votes: number;
  chunks: number;
}

export async function runProduce(files: string[], command: Command): Promise<void> {
  const flags = command.opts<ProduceFlags>();
  const config = await loadConfig(command);
  // Those of a config file are the defaults of the service that reads it, and must not become a project's own.
  flags.constraints &&= config.engine.constraints;
  const input = inputOf(files, { ...flags, hasOtherInput: true });
  if (input.paths.length === 0) throw new InputError('Name a file of votes, or - for standard input.');
  // A file that cannot be read fails before a topic is made for it. A pipe may stay silent, so it is not awaited.
  const isPipe = input.progress() === undefined;
  const chunks = isPipe ? input.chunks() : (await peek(input.chunks(), () => true)).all;
  const producer = await openProducer(serviceUrl(command, config), flags, config);
  const sent: Sent = { votes: 0, chunks: 0 };
  const total = (): string => `${counted(sent.votes, 'vote')} to ${producer.name}`;
  const interrupted = stopSignal().then((signal) => Promise.reject(new Error(`Stopped by ${signal}.`)));
  const progress = startProgress(
    () => input.progress(),
    () => counted(sent.votes, 'vote'),
  );
  const tick = (): void => (config.logLevel === 'info' ? progress.tick() : undefined);
  try {
    await Promise.race([
      sendAll(chunks, input, producer, flags, sent, tick).finally(() => progress.stop()),
      interrupted,
    ]);
  } catch (error) {
    progress.stop();
    if (sent.chunks > 0) {
      printSummary([`warning: Sent at least ${total()}, and not all. Sending it all again is safe.`], config);
    }
    throw error;
  }
  printSummary([...input.summary(), `Sent ${total()}.`], config);
  if (flags.sync) await Promise.race([producer.sync?.(), interrupted]);
  await producer.close();
}

async function sendAll(
  chunks: AsyncIterable<Chunk>,
  input: Input,
  producer: Producer,
  { flush, constraints }: ProduceFlags,
  sent: Sent,
  tick: () => void,
): Promise<void> {
  const live = new Set<string>();
  for await (const chunk of constraints ? constrained(chunks, constraints, producer) : chunks) {
    const rejected = await sendChunk(producer, chunk);
    const refusal = chunk.settings?.answer && rejected.find(({ reason }) => reason === 'settings');
    if (refusal) {
      throw new InputError(
        `${producer.name} would not give the project ${quote(chunk.project)} the answer ${chunk.settings?.answer}: ${refusal.message}. Use another --project.`,
      );
    }
    sent.chunks++;
    sent.votes += (chunk.votes?.length ?? 0) - rejected.filter(({ list }) => list === 'votes').length;
    input.reject(rejected);
    // A flush must not bring back a project that the input has deleted.
    if (chunk.delete) live.delete(chunk.project);
    else live.add(chunk.project);
    tick();
  }
  if (flush) for (const project of live) input.reject(await sendChunk(producer, { project, flush }));
}

/** Sets each project's constraints before any of its votes is sent, with the classes that they are checked against. */
async function* constrained(
  chunks: AsyncIterable<Chunk>,
  constraints: Constraint[],
  producer: Producer,
): AsyncIterable<Chunk> {
  const set = new Set<string>();
  for await (const chunk of chunks) {
    const { project, classes, settings } = chunk;
    if (chunk.delete) set.delete(project);
    else if (!set.has(project)) {
      const rejected = await sendChunk(producer, {
        project,
        classes,
        settings: { ...settings, constraints },
      });
      const refusal = rejected.find(({ reason }) => reason === 'settings');
      if (refusal)
        throw new InputError(
          `${producer.name} refused --constraints for the project ${quote(project)}: ${refusal.message}.`,
        );
      set.add(project);
    }
    yield chunk;
  }
}

async function openProducer(url: URL | undefined, { wait }: ProduceFlags, config: Config): Promise<Producer> {
  const log = await createLog(config.logLevel);
  const backoff = new Backoff(wait, log);
  if (!url)
    return (await import('../../kafka/remote/producer.js')).openKafkaProducer(config.kafka, backoff, log);
  const { Endpoint } = await import('../../server/remote/endpoint.js');
  const { openHttpProducer } = await import('../../server/remote/producer.js');
  return openHttpProducer(new Endpoint(url, config.server.token), backoff);
}
