import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../messages/errors.js';
import { LIMITS } from '../../messages/limits.js';
import { plantedCsv, truthCsv, VOTE_TEXTS } from '../../evaluation/crowd-text.js';
import { Crowd, type CrowdOrder } from '../../evaluation/crowd.js';
import { paced, pacedChunkVotes } from '../../evaluation/pace.js';
import { parsePlant } from '../../evaluation/plant.js';
import { printable } from '../terminal/log.js';
import { openOutput } from '../terminal/output.js';
import { startProgress } from '../terminal/progress.js';
import { count } from '../terminal/text-table.js';

export interface SimulateFlags {
  tasks: number;
  workers: number;
  votesPerTask: number;
  accuracy?: [number, number];
  classes: number | string[];
  shares?: number[];
  segments?: number | string[];
  plant?: string[];
  seed: number;
  order: CrowdOrder;
  format: 'csv' | 'jsonl' | 'chunks';
  project?: string;
  out?: string;
  rate?: number;
  endless?: boolean;
}

const ENDLESS_RATE = 200;
/** Where workers turn bad in a stream that has no middle. */
const ENDLESS_TURN = 2000;
/** Any order but by task is worked out in memory, at eight bytes a vote. */
const MOST_REORDERED = 100_000_000;

export async function simulate(flags: SimulateFlags): Promise<void> {
  const { order, project, format, out } = flags;
  if (project !== undefined && format !== 'chunks') throw new InputError('--project needs --format chunks.');
  if (flags.endless && order !== 'task') throw new InputError(`--endless cannot go with --order ${order}.`);
  if (order !== 'task' && flags.tasks * flags.votesPerTask > MOST_REORDERED) {
    throw new InputError(
      `--order ${order} takes at most ${count(MOST_REORDERED)} votes. By task there is no limit.`,
    );
  }
  const crowd = crowdOf(flags);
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

  claim(out);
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
    await write(join(out, 'truth.csv'), truthCsv(crowd));
  } finally {
    progress.stop();
  }
  const what = `${count(total)} votes by ${count(crowd.workers.length)} workers on ${count(crowd.tasks)} tasks`;
  process.stderr.write(`Wrote ${what} to ${printable(out)}, with their truth.\n`);
}

function crowdOf(flags: SimulateFlags): Crowd {
  const midway = flags.endless ? ENDLESS_TURN : Math.floor(flags.tasks / 2);
  const planted = (flags.plant ?? []).map((plant) => parsePlant(plant, midway));
  if (planted.reduce((sum, group) => sum + group.count, flags.workers) > LIMITS.workers) {
    throw new InputError(`A project holds at most ${count(LIMITS.workers)} workers.`);
  }
  return new Crowd({
    ...flags,
    tasks: flags.endless ? Infinity : flags.tasks,
    workers: [{ kind: 'honest', count: flags.workers, accuracy: flags.accuracy }, ...planted],
    segments: flags.segments ?? (planted.some(({ kind }) => kind === 'specialist') ? 3 : 0),
  });
}

/** An earlier simulation is replaced. Real votes under the same names must never be. */
function claim(folder: string): void {
  let taken: string[];
  try {
    mkdirSync(folder, { recursive: true });
    taken = readdirSync(folder).filter((file) => /^(votes|truth)\./.test(file));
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
  for (const file of ['votes.csv', 'votes.jsonl', 'truth.csv']) rmSync(join(folder, file), { force: true });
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
