import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { z } from 'zod';
import { HttpError } from '../../server/http-error.js';
import { route } from '../../server/route.js';
import { Serial } from '../../service/serial.js';
import { FILE_LIMITS } from './reading.js';
import type { ReadingJob } from './thread.js';

/** As `npm run build` compiles it. This path is right from src/ and from dist/ alike. */
const THREAD = new URL('../../../dist/dashboard/files/thread.js', import.meta.url);
const HEAP_MEGABYTES = 768;

/** One reading at a time bounds their memory. The forms that wait count against `queueBytes`. */
const readings = new Serial();

/** It keeps nothing and changes no project: the page posts the chunks to the ordinary input. */
export const readDroppedFiles = route({
  name: 'reading',
  method: 'POST',
  path: '/dashboard/reading',
  scope: 'manage',
  keepsToProjects: true,
  internal: true,
  summary: '',
  gives: {},
  parameters: z.object({ chunks: z.stringbool().default(false) }),
  async handle({ body, request, parameters, signal, closing }) {
    const job = {
      form: body,
      contentType: request.headers['content-type'] ?? '',
      withChunks: parameters.chunks,
    };
    const json = await readings.run(() => inThread(job, [signal, closing]));
    return new Response(json, { headers: { 'Content-Type': 'application/json' } });
  },
});

async function inThread(
  job: Omit<ReadingJob, 'folder'>,
  stops: AbortSignal[],
): Promise<Uint8Array<ArrayBuffer>> {
  const late = AbortSignal.timeout(1000 * FILE_LIMITS.seconds);
  const signal = AbortSignal.any([late, ...stops]);
  const folder = await mkdtemp(join(tmpdir(), 'bila-files-'));
  let thread: Worker | undefined;
  try {
    signal.throwIfAborted();
    thread = new Worker(THREAD, {
      workerData: { ...job, folder },
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    });
    return ((await once(thread, 'message', { signal })) as [Uint8Array<ArrayBuffer>])[0];
  } catch (error) {
    const tooLarge = (need: string): HttpError =>
      new HttpError('too_large', `These files need more than ${need} to read. Send them with bila produce.`);
    if (late.aborted) throw tooLarge(`${FILE_LIMITS.seconds} seconds`);
    if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY')
      throw tooLarge(`${HEAP_MEGABYTES} MB of memory`);
    throw signal.aborted ? new HttpError('unavailable', 'The reading was stopped.') : error;
  } finally {
    await thread?.terminate();
    await rm(folder, { recursive: true, force: true });
  }
}
