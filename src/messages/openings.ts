// What the handing out of work asks of a project. A subject is what gets a label: a task, or an item that is ranked.
import type { AnswerFields } from './answers.js';
import type { TaskContent, Vote } from './chunk.js';
import type { LabelStatus } from './records.js';

/** One piece of work, by its subjects: a task alone, or the left and the right item of a comparison. */
export type Question = readonly string[];

export interface Opening {
  /** A subject with no label is open. */
  status: LabelStatus;
  /** Which votes it needs next: its first, the rest of `minVotes`, or more. */
  stage: 'unvoted' | 'short' | 'unsure';
  /** The fewest further votes on which it is likely to settle. */
  wanted: number;
  /** From 0 to 1: what the next one is worth, beside that of others at its stage. */
  worth(): number;
  /** Whether it was registered, and nothing else has ever been said of it. */
  isWaiting: boolean;
}

export type Trust = 'banned' | 'muted' | 'doubted' | 'unknown' | 'trusted';

/** The work that is out. */
export interface Outstanding {
  holdersOf(question: Question): string[];
  countOn(subject: string): number;
}

/** Who asks for work. `luck` is from 0 to 1, and decides whatever is left to chance. */
export interface Asker {
  worker: string;
  luck: number;
  /** Whether the work is known by its content. A subject that was never registered and has no vote is then a stray. */
  needsContent: boolean;
  /** Whether real work is to be kept from them, for a reason that the project does not know. */
  passesOver: (question: Question) => boolean;
}

export interface Openings {
  /** The subjects, in the order of first appearance. */
  readonly count: number;
  idsFrom(place: number): Iterable<string>;
  look(subject: string): Opening | undefined;
  trustIn(worker: string): Trust;
  votesBy(worker: string): number;
  /** A question on an open subject that neither the worker nor their group has had, or holds. */
  questionOn(subject: string, asker: Asker, out: Outstanding): Question | undefined;
  /** The tasks that were last given gold. */
  goldTasks(): Iterable<string>;
  /** A question that the worker has never had: that of a task that is gold, or one on a settled subject. */
  goldCheck(task: string, asker: Asker): Question | undefined;
  settledCheck(subject: string, asker: Asker): Question | undefined;
  /** What a vote or a known answer is on. */
  questionOf(given: AnswerFields & { task: string }): Question | undefined;
  /** The task under which its answer is kept. */
  taskOf(question: Question): string;
  /** Whether the place that a vote was sent for has an answer or an abstention. */
  isAnswered(vote: Vote): boolean;
  /** Whether the worker has either on it. A comparison that came with a task of the sender's own is not found. */
  hasSeen(question: Question, worker: string): boolean;
  contentOf(subject: string): TaskContent | undefined;
}
