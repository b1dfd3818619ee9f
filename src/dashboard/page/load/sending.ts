import type { Chunk } from '../../../messages/chunk.js';
import type { Rejection } from '../../../messages/outcome.js';
import { sendChunk, type Sender } from '../../../service/remote/send.js';
import type { Choices, FilesReading } from '../../files/reading.js';
import type { Setup } from '../../source.js';
import { MissingError } from '../data/errors.js';
import { unfinished } from '../data/storage.js';
import { json, post, request } from '../data/service.js';
import type { Dropped } from './dropped.js';

/** Under the usual limits of a proxy, and of the topic behind a Kafka service. */
const MOST_BYTES = 900_000;
const REASONS_KEPT = 12;

export async function read(
  files: Dropped[],
  choices: Choices,
  chunks: boolean,
  signal?: AbortSignal,
): Promise<FilesReading> {
  const body = new FormData();
  body.set('choices', JSON.stringify(choices));
  for (const { file, role } of files) body.append(role, file);
  return (
    await request('dashboard/reading', { chunks }, { method: 'POST', body, signal })
  ).json() as Promise<FilesReading>;
}

/** Undefined if there is no such project. */
export function setupOf(project: string): Promise<Setup | undefined> {
  return json<Setup>('dashboard/setup', { project }).catch((error: unknown) => {
    if (error instanceof MissingError) return undefined;
    throw error;
  });
}

export interface Progress {
  state: 'sending' | 'done' | 'failed';
  /** Of the items in the files. */
  sent: number;
  total: number;
  /** Those that are votes. */
  fileVotes: number;
  /** By the service's reason: how many items it refused, and the first of them. */
  refused: Map<string, { count: number; example?: string }>;
  /** The project's votes, before and after. */
  votes?: [before: number, after: number];
  /** Kafka has it all, and the project has yet to count some. */
  isBehind?: boolean;
  failure?: string;
}

/** Reads the files whole, and only then sends their chunks, in order. Whatever happens, `report` is told. */
export async function load(
  project: string,
  files: Dropped[],
  choices: Choices,
  report: (progress: Progress) => void,
): Promise<void> {
  const progress: Progress = { state: 'sending', sent: 0, total: 0, fileVotes: 0, refused: new Map() };
  report({ ...progress });
  try {
    const before = (await setupOf(project))?.votes ?? 0;
    const { chunks, contents, problem } = await read(files, choices, true);
    if (!chunks) throw new Error(problem!.message);
    const [beginning, ...rest] = chunks.map((chunk) => ({ ...chunk, project }));
    progress.total = rest.reduce((sum, chunk) => sum + sizeOf(chunk), 0);
    progress.fileVotes = contents!.items.votes;
    const sender = senderOf(progress);
    const refusal = (await sendChunk(sender, beginning)).at(0);
    if (refusal) throw new Error(`The service refused it: ${refusal.message}.`);
    unfinished.set(project);
    for (const chunk of [...rest, { project, flush: true }]) {
      for (const rejection of await sendChunk(sender, chunk)) note(progress, chunk, rejection);
      progress.sent += sizeOf(chunk);
      report({ ...progress });
    }
    unfinished.set('');
    const after = await setupOf(project).catch(() => undefined);
    report({ ...progress, state: 'done', votes: after && [before, after.votes] });
  } catch (error) {
    report({ ...progress, state: 'failed', failure: (error as Error).message });
  }
}

function senderOf(progress: Progress): Sender {
  return {
    name: 'The service',
    encoder: { chunk: (chunk) => new TextEncoder().encode(JSON.stringify(chunk)) },
    maxBytes: MOST_BYTES,
    async send(_project, message) {
      const receipt = await post(message as BodyInit);
      if (receipt === 'too large') return { tooLarge: true };
      if (receipt.counted === false) progress.isBehind = true;
      return receipt.isRefused ? { refused: receipt.rejected[0] } : receipt;
    },
  };
}

function sizeOf({ votes, tasks, gold, audits, predictions, workers }: Chunk): number {
  return [votes, tasks, gold, audits, predictions, workers].reduce(
    (sum, list) => sum + (list?.length ?? 0),
    0,
  );
}

function note({ refused }: Progress, chunk: Chunk, { message, list, index = 0 }: Rejection): void {
  const reason = refused.has(message) || refused.size < REASONS_KEPT ? message : 'other reasons';
  const { task, worker } = ((list && chunk[list]?.[index]) ?? {}) as { task?: string; worker?: string };
  const example = [task && `task ${task}`, worker && `worker ${worker}`].filter(Boolean).join(', ');
  const known = refused.get(reason) ?? { count: 0, example };
  refused.set(reason, { ...known, count: known.count + 1 });
}
