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
  target?: number;
  /** Only the tasks whose ids begin so are scored. */
  scored?: string;
  /** Only so many of each task's votes are used: the first in the file. */
  firstVotes?: number;
}

export const ENTRIES: Entry[] = [
  { path: 'standard/web', answer: 'ordinal', target: 0.89 },
  { path: 'standard/adult', answer: 'ordinal', target: 0.785 },
  { path: 'number/movies', answer: 'number', target: 0.55 },
  { path: 'number/emotion', answer: 'number', target: 18 },
  { path: 'number/population', answer: 'number', measure: 'MAE', target: 3700 },
  { path: 'number/calories', answer: 'number' },
  { path: 'labels/sonyc_coarse', answer: 'labels', target: 0.82 },
  { path: 'labels/sonyc_fine', answer: 'labels', target: 0.59 },
  { path: 'labels/affect', answer: 'labels', target: 0.58 },
  { path: 'pair/readability', answer: 'pair', target: 0.48 },
  { path: 'spans/conll_ner', answer: 'spans', scored: 'test-', target: 0.755 },
  { path: 'spans/pico', answer: 'spans', target: 0.535 },
  { path: 'text/crowdspeech_test_clean', answer: 'text', target: 0.069 },
  { path: 'text/crowdwsa_j1', answer: 'text', target: 0.607 },
  { path: 'text/crowdwsa_t1', answer: 'text', target: 0.5 },
  { path: 'boxes/braylan', answer: 'boxes', target: 0.78 },
  { path: 'mask/crowd_seg', answer: 'mask', target: 0.865 },
  { path: 'mask/crowd_seg', answer: 'mask', firstVotes: 5, target: 0.825 },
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
