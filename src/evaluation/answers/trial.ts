import type { AnswerFields } from '../../messages/answers.js';
import type { TaskContent } from '../../messages/chunk.js';
import type { Random } from '../../model/random.js';

/** A task's true answer beside the one that was found, which is missing if none was. Both are as a vote would have them. */
export interface Scored {
  truth: AnswerFields;
  /** For a number, `low` and `high` are its interval. */
  found: AnswerFields | undefined;
}

export interface Measure {
  name: string;
  isHigherBetter: boolean;
  of(cases: readonly Scored[]): number;
}

/** How to make up the votes of a kind of answer, and how to score its labels. None of it uses the engine's own models. */
export interface Trial {
  /** In order, for a kind that must be told them. */
  readonly classes?: readonly string[];
  /** The same trial with other classes, for a kind that has any. */
  withClasses?(classes: readonly string[]): Trial;
  /** Makes up a task. */
  task(random: Random): { truth: AnswerFields; content?: TaskContent };
  /** Makes up a worker, with habits of their own. One whose `skill` is 1 is never wrong, and .8 is usual. */
  worker(skill: number, random: Random): (truth: AnswerFields, random: Random) => AnswerFields;
  /** An answer that fits the task, and ignores what is true of it. */
  guess(truth: AnswerFields, random: Random): AnswerFields;
  /** The first is the headline. */
  readonly measures: readonly Measure[];
  /** The plain ways to make one answer of a task's, by name. The first is the usual one. */
  readonly baselines: Readonly<Record<string, (votes: readonly AnswerFields[]) => AnswerFields>>;
}

/** The part of a trial that makes up votes. */
export type Simulator = Pick<Trial, 'classes' | 'withClasses' | 'task' | 'worker' | 'guess'>;
