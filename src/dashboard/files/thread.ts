// Reads one form of files. A workbook is parsed in one go, which on the service's own thread would stall its votes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { z } from 'zod';
import type { InputFiles } from '../../formats/files/input.js';
import { ANSWER_NAMES } from '../../messages/answers.js';
import { readFiles, unread } from './read.js';
import { type Choices, FILE_LIMITS, FILE_ROLES, type FilesReading } from './reading.js';

export interface ReadingJob {
  form: Uint8Array;
  contentType: string;
  /** An empty one, which the caller removes. */
  folder: string;
  withChunks: boolean;
}

/** A name of 60 characters fits in the 255 bytes of any file system. */
const LONGEST_NAME = 60;

const [text, texts, flag] = [z.string().min(1), z.array(z.string()), z.boolean()];
const choicesSchema = z
  .strictObject({
    ...{ answer: z.enum(ANSWER_NAMES), classes: texts, project: text, question: text, sheet: text },
    ...{ taskColumn: text, workerColumn: text, labelColumn: text, goldColumn: text },
    ...{ confidenceColumn: text, segmentColumn: text, ignoreColumn: texts, missing: texts, abstain: texts },
    ...{ wide: flag, rowPerWorker: flag, filePerWorker: flag, numberRows: flag, asIs: flag },
    ...{ header: flag, quotes: flag, encoding: text, decimal: z.enum(['.', ',']) },
    ...{ separator: z.string().regex(/^[^"\r\n]$/), labelSeparator: z.string().length(1) },
    ...{ keys: z.enum(['task', 'worker']), repeats: z.enum(['last', 'majority']) },
  })
  .partial() satisfies z.ZodType<Choices>;

async function read({ form, contentType, folder }: ReadingJob): Promise<FilesReading> {
  const parts = await new Response(form, { headers: { 'Content-Type': contentType } })
    .formData()
    .catch(() => {});
  if (!parts) return unread('The files did not arrive as a form.');
  const choices = choicesSchema.safeParse(jsonIn(parts.get('choices') ?? '{}'));
  if (choices.error) {
    const [{ path, message }] = choices.error.issues;
    return unread(`${['choices', ...path].join('.')}: ${message}.`);
  }
  const dropped = FILE_ROLES.flatMap((role) =>
    parts.getAll(role).flatMap((file) => (typeof file === 'string' ? [] : { role, file })),
  );
  if (dropped.length === 0) return unread('There is no file to read.');
  if (dropped.length > FILE_LIMITS.files)
    return unread(`The page reads ${FILE_LIMITS.files} files at a time. Put them in one zip file.`);

  const files: InputFiles = { votes: [] };
  for (const [at, { role, file }] of dropped.entries()) {
    // A file keeps its name, which may be that of its worker, and so has a folder of its own.
    const name = [...file.name.replace(/[\\/\p{Cc}]/gu, '_').replace(/^\.*$/, 'file')].slice(-LONGEST_NAME);
    const path = join(folder, String(at), name.join(''));
    mkdirSync(join(folder, String(at)));
    writeFileSync(path, new Uint8Array(await file.arrayBuffer()));
    (files[role] ??= []).push(path);
  }
  return readFiles(files, choices.data);
}

function jsonIn(part: unknown): unknown {
  try {
    return JSON.parse(part as string);
  } catch {
    return undefined;
  }
}

/** Messages name a file as its owner does. */
function withoutFolder(said: string, folder: string): string {
  const [first, ...rest] = said.split(folder + sep);
  return first + rest.map((part) => part.replace(/^\d+./, '')).join('');
}

const job = workerData as ReadingJob;
const { chunks, ...reading } = await read(job);
const told = JSON.parse(JSON.stringify(reading), (_key, value: unknown) =>
  typeof value === 'string' ? withoutFolder(value, job.folder) : value,
) as FilesReading;
const bytes = new TextEncoder().encode(
  JSON.stringify({ ...told, chunks: job.withChunks ? chunks : undefined }),
);
parentPort!.postMessage(bytes, [bytes.buffer]);
