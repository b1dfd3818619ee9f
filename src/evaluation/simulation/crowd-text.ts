import type { Chunk } from '../../messages/chunk.js';
import { csvCell, textCell } from '../../formats/csv.js';
import { answerWriter } from '../../formats/results/cells.js';
import { KIND_TABLES } from '../../formats/results/kind-tables.js';
import type { AnswerCrowd } from './answer-crowd.js';
import type { Crowd } from './crowd.js';
import { named } from './population.js';

export type AnyCrowd = Crowd | AnswerCrowd;

export interface VoteText {
  header: string;
  lines(chunk: Chunk): string;
}

const row = (cells: (string | number | boolean | undefined)[]): string =>
  `${cells.map((cell) => (typeof cell === 'string' ? csvCell(cell) : (cell ?? ''))).join(',')}\n`;

/** The ways to write a crowd's votes. Only chunks can declare the classes, and which workers are rules. */
export const VOTE_TEXTS = {
  csv(crowd: AnyCrowd): VoteText {
    const has = (kind: string): boolean => crowd.workers.some((worker) => worker.kind === kind);
    const extras: ('abstain' | 'confidence' | 'segment')[] = [];
    if (has('rule')) extras.push('abstain');
    if (has('confident')) extras.push('confidence');
    if (crowd.vote(0, 0).segment !== undefined) extras.push('segment');
    const columns = columnsOf(crowd);
    const linesOf = answerWriter(columns);
    return {
      header: row(['task', 'worker', ...columns, ...extras]),
      lines: ({ votes = [] }) =>
        votes
          .map((vote) => {
            const end = row(['', ...extras.map((column) => vote[column])]);
            return rows(`${vote.task},${vote.worker}`, linesOf(vote), end);
          })
          .join(''),
    };
  },
  jsonl: (): VoteText => ({
    header: '',
    lines: ({ votes = [] }) => votes.map((vote) => `${JSON.stringify(vote)}\n`).join(''),
  }),
  chunks: (): VoteText => ({ header: '', lines: (chunk) => `${JSON.stringify(chunk)}\n` }),
};

export function* truthCsv(crowd: AnyCrowd): Generator<string> {
  const columns = crowd.answer === 'pair' ? ['value'] : columnsOf(crowd);
  const linesOf = answerWriter(columns);
  yield row(crowd.answer === 'pair' ? ['item', 'score'] : ['task', ...columns]);
  for (const answer of crowd.truth()) yield rows(answer.task, linesOf(answer), '\n');
}

export function* featuresCsv(crowd: Crowd): Generator<string> {
  yield row(['task', ...named(crowd.features, 'f')]);
  for (let index = 0; index < crowd.tasks; index++) {
    const { task, features } = crowd.describe(index);
    yield `${task},${features!.join(',')}\n`;
  }
}

export function* plantedCsv(crowd: AnyCrowd): Generator<string> {
  yield row(['worker', 'kind', 'accuracy', 'answer', 'swaps', 'with', 'segment', 'ring']);
  for (const { worker, kind, accuracy, answer, swap, segment, ring } of crowd.workers) {
    yield row([worker, kind, Number(accuracy.toFixed(4)), answer, swap?.[0], swap?.[1], segment, ring]);
  }
}

/** For a crowd whose tasks have content. */
export function* tasksCsv(crowd: AnswerCrowd): Generator<string> {
  const cell = (value: string | number | string[]): string =>
    textCell(Array.isArray(value) ? tokensCell(value) : String(value));
  yield row(Object.keys(crowd.content(0)!));
  for (let index = 0; index < crowd.tasks; index++)
    yield `${Object.values(crowd.content(index)!).map(cell).join(',')}\n`;
}

/** A token may be made from a class whose name has a space. */
function tokensCell(tokens: string[]): string {
  return /\s/.test(tokens.join('')) ? JSON.stringify(tokens) : tokens.join(' ');
}

function columnsOf(crowd: AnyCrowd): string[] {
  return KIND_TABLES[crowd.answer].answerColumns([crowd.vote(0, 0)]);
}

function rows(start: string, lines: string[], end: string): string {
  return lines.map((line) => `${start},${line}${end}`).join('');
}
