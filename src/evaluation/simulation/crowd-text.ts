import type { Chunk } from '../../messages/chunk.js';
import { csvCell } from '../../formats/csv.js';
import { type Crowd, named, type WorkerTruth } from './crowd.js';

export interface VoteText {
  header: string;
  lines(chunk: Chunk): string;
}

const row = (cells: (string | number | boolean | undefined)[]): string =>
  `${cells.map((cell) => (typeof cell === 'string' ? csvCell(cell) : (cell ?? ''))).join(',')}\n`;

/** The ways to write a crowd's votes. Only chunks can declare the classes, and which workers are rules. */
export const VOTE_TEXTS = {
  csv(crowd: Crowd): VoteText {
    const has = (kind: string): boolean => crowd.workers.some((worker) => worker.kind === kind);
    const columns: ('task' | 'worker' | 'label' | 'abstain' | 'confidence' | 'segment')[] = [
      'task',
      'worker',
      'label',
    ];
    if (has('rule')) columns.push('abstain');
    if (has('confident')) columns.push('confidence');
    if (crowd.vote(0, 0).segment !== undefined) columns.push('segment');
    return {
      header: row(columns),
      lines: ({ votes = [] }) => votes.map((vote) => row(columns.map((column) => vote[column]))).join(''),
    };
  },
  jsonl: (): VoteText => ({
    header: '',
    lines: ({ votes = [] }) => votes.map((vote) => `${JSON.stringify(vote)}\n`).join(''),
  }),
  chunks: (): VoteText => ({ header: '', lines: (chunk) => `${JSON.stringify(chunk)}\n` }),
};

export function* truthCsv(crowd: Crowd): Generator<string> {
  yield row(['task', 'label']);
  for (const { task, label } of crowd.truth()) yield row([task, label]);
}

export function* featuresCsv(crowd: Crowd): Generator<string> {
  yield row(['task', ...named(crowd.features, 'f')]);
  for (let index = 0; index < crowd.tasks; index++) {
    const { task, features } = crowd.describe(index);
    yield `${task},${features!.join(',')}\n`;
  }
}

export function* plantedCsv(crowd: { workers: WorkerTruth<string>[] }): Generator<string> {
  yield row(['worker', 'kind', 'accuracy', 'answer', 'swaps', 'with', 'segment', 'ring']);
  for (const { worker, kind, accuracy, answer, swap, segment, ring } of crowd.workers) {
    yield row([worker, kind, Number(accuracy.toFixed(4)), answer, swap?.[0], swap?.[1], segment, ring]);
  }
}
