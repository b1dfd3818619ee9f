import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../messages/errors.js';
import { plantedCsv, truthCsv, VOTE_TEXTS } from '../../evaluation/simulation/crowd-text.js';
import { batches } from '../../evaluation/order.js';
import { paced, pacedChunkVotes } from '../../evaluation/simulation/pace.js';
import type { CrowdOrder } from '../../evaluation/simulation/turnout.js';
import { printable } from '../terminal/log.js';
import { openOutput } from '../terminal/output.js';
import { startProgress } from '../terminal/progress.js';
import { count } from '../terminal/text-table.js';
import { simulationOf, type CrowdFlags } from './simulation.js';

export interface SimulateFlags extends CrowdFlags {
  order: CrowdOrder;
  format: 'csv' | 'jsonl' | 'chunks';
  project?: string;
  out?: string;
  rate?: number;
}

const ENDLESS_RATE = 200;
const MADE_UP = 'task,f1,f2';
const BLOCK_LINES = 1000;
/** Any order but by task is worked out in memory, at eight bytes a vote. */
const MOST_REORDERED = 100_000_000;

export async function simulate(flags: SimulateFlags): Promise<void> {
  const { order, project, format, out } = flags;
  if (project !== undefined && format !== 'chunks') throw new InputError('--project needs --format chunks.');
  if (flags.features && out === undefined && format !== 'chunks')
    throw new InputError('--features needs --out or --format chunks, since votes alone cannot carry them.');
  if (flags.endless && order !== 'task') throw new InputError(`--endless cannot go with --order ${order}.`);
  if (order !== 'task' && flags.tasks * flags.votesPerTask > MOST_REORDERED) {
    throw new InputError(
      `--order ${order} takes at most ${count(MOST_REORDERED)} votes. By task there is no limit.`,
    );
  }
  const { crowd, tasks } = await simulationOf(flags);
  const rate = flags.rate ?? (flags.endless ? ENDLESS_RATE : undefined);
  const chunks = crowd.chunks({ order, project, size: rate && pacedChunkVotes(rate) });
  const text = VOTE_TEXTS[format](crowd);
  const total = crowd.tasks * flags.votesPerTask;
  let written = 0;

  async function* votes(tick?: () => void): AsyncGenerator<string> {
    yield text.header;
    for await (const chunk of rate ? paced(chunks, rate) : chunks) {
      yield text.lines(chunk);
      written += chunk.votes?.length ?? 0;
      tick?.();
    }
  }
  if (out === undefined) return write(undefined, votes());

  const hasTasks = flags.answer !== 'class' || flags.features !== undefined;
  claim(out, hasTasks || hasMadeUpTasks(out) ? ['votes', 'truth', 'tasks'] : ['votes', 'truth']);
  const progress = startProgress(
    () => written / total,
    () => `${count(written)} votes`,
  );
  try {
    await write(join(out, 'planted.csv'), plantedCsv(crowd));
    await write(
      join(out, format === 'csv' ? 'votes.csv' : 'votes.jsonl'),
      votes(() => progress.tick()),
    );
    await write(join(out, 'truth.csv'), inBlocks(truthCsv(crowd)));
    if (tasks) await write(join(out, 'tasks.csv'), inBlocks(tasks));
  } finally {
    progress.stop();
  }
  const what = `${count(total)} votes by ${count(crowd.workers.length)} workers on ${count(crowd.tasks)} tasks`;
  process.stderr.write(`Wrote ${what} to ${printable(out)}, with their truth.\n`);
  if (format !== 'chunks' && ['ordinal', 'number'].includes(flags.answer)) {
    const order = Array.isArray(flags.classes) ? ` --classes ${printable(flags.classes.join())}` : '';
    process.stderr.write(`They look like classes, so read them with --answer ${flags.answer}${order}.\n`);
  }
}

function* inBlocks(lines: Iterable<string>): Generator<string> {
  for (const block of batches(lines, BLOCK_LINES)) yield block.join('');
}

/** Left there, an earlier crowd's vectors would be read as this one's. */
function hasMadeUpTasks(folder: string): boolean {
  const path = join(folder, 'tasks.csv');
  if (!existsSync(join(folder, 'planted.csv')) || !existsSync(path)) return false;
  const [start, file] = [Buffer.alloc(MADE_UP.length), openSync(path, 'r')];
  readSync(file, start);
  closeSync(file);
  return start.toString() === MADE_UP;
}

/** An earlier simulation is replaced. Real votes under the same names must never be. */
function claim(folder: string, stems: string[]): void {
  let taken: string[];
  try {
    mkdirSync(folder, { recursive: true });
    taken = readdirSync(folder).filter((file) => stems.some((stem) => file.startsWith(`${stem}.`)));
  } catch (cause) {
    throw new InputError(`--out ${folder} cannot be used as a folder: ${(cause as Error).message}`, {
      cause,
    });
  }
  if (taken.length > 0 && !existsSync(join(folder, 'planted.csv'))) {
    throw new InputError(
      `${folder} already has ${taken.join(' and ')}, not from a simulation. Choose another folder.`,
    );
  }
  for (const file of ['votes.jsonl', ...stems.map((stem) => `${stem}.csv`)])
    rmSync(join(folder, file), { force: true });
}

async function write(
  path: string | undefined,
  parts: Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  const output = openOutput(path);
  try {
    for await (const part of parts) await output.write(part);
    output.commit();
  } finally {
    output.discard();
  }
}
