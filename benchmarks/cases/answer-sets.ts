import type { AnswerSet } from '../../dist/evaluation/answer-set.js';
import { readAnswerSet } from '../../dist/evaluation/answer-set.js';
import type { OtherAnswer } from '../../dist/evaluation/answers/trials.js';
import { dataset } from '../support/suites.js';

/** A real data set, and how it is scored. */
export interface Entry {
  path: string;
  answer: OtherAnswer;
  /** If not the kind's first. */
  measure?: string;
  /** Only the tasks whose ids begin so are scored. */
  scored?: string;
  /** Only so many of each task's votes are used: the first in the file. */
  firstVotes?: number;
}

export const ENTRIES: Entry[] = [
  { path: 'standard/web', answer: 'ordinal' },
  { path: 'standard/adult', answer: 'ordinal' },
  { path: 'number/movies', answer: 'number' },
  { path: 'number/emotion', answer: 'number' },
  { path: 'number/population', answer: 'number', measure: 'MAE' },
  { path: 'number/calories', answer: 'number' },
  { path: 'labels/sonyc_coarse', answer: 'labels' },
  { path: 'labels/sonyc_fine', answer: 'labels' },
  { path: 'labels/affect', answer: 'labels' },
  { path: 'pair/readability', answer: 'pair' },
  { path: 'spans/conll_ner', answer: 'spans', scored: 'test-' },
  { path: 'spans/pico', answer: 'spans' },
  { path: 'text/crowdspeech_test_clean', answer: 'text' },
  { path: 'text/crowdwsa_j1', answer: 'text' },
  { path: 'text/crowdwsa_t1', answer: 'text' },
  { path: 'boxes/braylan', answer: 'boxes' },
  { path: 'mask/crowd_seg', answer: 'mask' },
  { path: 'mask/crowd_seg', answer: 'mask', firstVotes: 5 },
];

export function titleOf({ path, answer, scored, firstVotes }: Entry): string {
  const notes = [
    !path.startsWith(answer) && `as ${answer}`,
    scored && `\`${scored}\` half`,
    firstVotes && `first ${firstVotes} votes`,
  ];
  return [path, ...notes.filter(Boolean)].join(', ');
}

export async function readEntry({
  path,
  answer,
  scored = '',
  firstVotes = Infinity,
}: Entry): Promise<AnswerSet> {
  const set = await readAnswerSet(dataset(path), { answer });
  const seen = new Map<string, number>();
  const votes = set.ballots.votes.filter(
    ({ task }) => seen.set(task, (seen.get(task) ?? 0) + 1).get(task)! <= firstVotes,
  );
  const truth = new Map([...set.truth].filter(([task]) => task.startsWith(scored)));
  return { ...set, ballots: { ...set.ballots, votes }, truth };
}
