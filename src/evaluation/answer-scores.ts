// A data set's answers, by any method, as figures.
import type { AnswerFields } from '../messages/answers.js';
import type { LabelRecord } from '../messages/records.js';
import { RANKING_MEASURES, winRates } from './answers/pair.js';
import type { Measure } from './answers/trial.js';
import { standingVotes, type AnswerSet } from './answer-set.js';
import { TRIALS, type OtherAnswer } from './answers/trials.js';

/** What a method says of a task, or of an item. */
export type Finder = (task: string) => AnswerFields | undefined;

/** The first is the headline. */
export function measuresOf(answer: OtherAnswer): readonly Measure[] {
  return answer === 'pair' ? RANKING_MEASURES : TRIALS[answer].measures;
}

/** By the measure's name. One that the method gives no grounds for is NaN. */
export function measure({ answer, truth }: AnswerSet, find: Finder): Record<string, number> {
  const cases = Array.from(truth, ([task, known]) => ({ truth: known, found: find(task) }));
  return Object.fromEntries(measuresOf(answer).map((one) => [one.name, one.of(cases)]));
}

/** The kind's plain methods by name, the usual one first. */
export function baselinesOf({ answer, ballots }: AnswerSet): [name: string, find: Finder][] {
  const votes = standingVotes(ballots.votes);
  if (answer === 'pair') {
    const rates = winRates(votes);
    return [['win rate', (item) => rates.get(item)]];
  }
  const byTask = new Map<string, AnswerFields[]>();
  for (const vote of votes) if (!byTask.get(vote.task)?.push(vote)) byTask.set(vote.task, [vote]);
  return Object.entries(TRIALS[answer].baselines).map(([name, baseline]) => [
    name,
    (task) => baseline(byTask.get(task)!),
  ]);
}

export function answerOf(record: LabelRecord | undefined): AnswerFields | undefined {
  return record?.score === undefined ? record : { value: record.score, low: record.low, high: record.high };
}
