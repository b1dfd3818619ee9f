// The tables of a crowd whose answers are not one class.
import type { Answer } from '../../messages/chunk.js';
import { csvCell, csvRow, textCell } from '../../formats/csv.js';
import { answerLines } from '../../formats/results/cells.js';
import { KIND_TABLES } from '../../formats/results/kind-tables.js';
import type { VoteText } from './crowd-text.js';
import type { AnswerCrowd } from './answer-crowd.js';

export function answerVotesCsv(crowd: AnswerCrowd): VoteText {
  const sample = crowd.vote(0, 0);
  const columns = columnsOf(crowd);
  const hasSegments = sample.segment !== undefined;
  return {
    header: csvRow(['task', 'worker', ...columns, ...(hasSegments ? ['segment'] : [])]),
    lines: ({ votes = [] }) =>
      votes
        .map((vote) =>
          rows(`${vote.task},${vote.worker}`, columns, vote, hasSegments ? vote.segment : undefined),
        )
        .join(''),
  };
}

export function* answerTruthCsv(crowd: AnswerCrowd): Generator<string> {
  const columns = crowd.strengths ? ['value'] : columnsOf(crowd);
  yield csvRow(crowd.strengths ? ['item', 'score'] : ['task', ...columns]);
  for (const answer of crowd.truth()) yield rows(answer.task, columns, answer);
}

/** For a crowd whose tasks have content. */
export function* tasksCsv(crowd: AnswerCrowd): Generator<string> {
  const cell = (value: string | number | string[]): string =>
    textCell(Array.isArray(value) ? tokensCell(value) : String(value));
  yield csvRow(Object.keys(crowd.content(0)!));
  for (let index = 0; index < crowd.tasks; index++)
    yield `${Object.values(crowd.content(index)!).map(cell).join(',')}\n`;
}

/** A token may be made from a class whose name has a space. */
function tokensCell(tokens: string[]): string {
  return /\s/.test(tokens.join('')) ? JSON.stringify(tokens) : tokens.join(' ');
}

function columnsOf(crowd: AnswerCrowd): string[] {
  return KIND_TABLES[crowd.answer].answerColumns([crowd.vote(0, 0)]);
}

function rows(start: string, columns: string[], answer: Answer, segment?: string): string {
  const end = segment === undefined ? '' : `,${csvCell(segment)}`;
  return answerLines(columns, answer)
    .map((line) => `${start},${line}${end}\n`)
    .join('');
}
