// Evidence from outside a task's votes is an output layer. It moves labels, and neither trains the crowd's model nor
// enters the tallies that votes are judged into.
import type { Classes } from '../../answers/classes.js';
import type { Predictions } from '../../answers/kind.js';
import type { LoneVote } from '../../learners/weighing/lone-votes.js';
import type { OutcomeForm } from '../../learners/outcome.js';
import type { TaskContent } from '../../messages/chunk.js';
import type { Rejection } from '../../messages/outcome.js';
import type { EarnedWeight } from '../../messages/project-view.js';
import type { Settings } from '../../messages/settings.js';
import type { Work } from '../../messages/work.js';
import type { Alerts } from '../state/alerts.js';
import type { Tasks } from '../state/tasks/tasks.js';

/** The memory in which a source may keep one sort of thing that it has worked out. */
export const RECENT_BYTES = 64 * 2 ** 20;

/** A lap of the sweep begins; tasks' content or the settings have changed much; or the project is flushed. */
export type Occasion = 'lap' | 'change' | 'flush';

/** A learner, a link or a rule. Each builds on the beliefs that the votes and the sources before it give. */
export interface Source {
  /** False while it has no term for any task. A project whose sources are all idle pays nothing. */
  readonly isActive: boolean;
  termOf(task: string, below: Beliefs): Term | undefined;
  /** Before a task's content changes. */
  refuse?(task: string, content: TaskContent): Rejection | undefined;
  /** After it has changed. Returns the other tasks whose terms that may change. */
  noteContent?(task: string, content: TaskContent, before: TaskContent | undefined): Iterable<string>;
  /** The tasks whose terms may change with this task's votes: a bounded number. */
  neighboursOf?(task: string): Iterable<string>;
  /** Earns its weight anew. */
  refit?(below: Beliefs, occasion: Occasion): Work;
  earned?(): EarnedWeight[];
  /** Puts its own records. What it returns is small, is kept in the project's record, and is undefined until there is need. */
  save?(): unknown;
  /** The tasks whose labels must go out whenever those of these do, since a rule holds between their probabilities. */
  tiedTo?(tasks: ReadonlySet<string>, below: Beliefs): Work<string[]>;
}

export interface Term {
  /** As a label's `movedBy` names it. */
  by: readonly string[];
  /** In the form that the kind's outcome states. */
  evidence: ArrayLike<number>;
  /** It speaks clearly against the belief below it. */
  contradicts?: boolean;
  /** It has not been shown to be calibrated, and so cannot settle a task. */
  isUnproven?: boolean;
  /** Its evidence is the chance of each class itself, which gold's correction must not undo. Only the last source's may be. */
  isRuling?: boolean;
}

/** The project does not change while one of these lasts, so a source may remember things by it, in a WeakMap. */
export interface Beliefs {
  /** Of a task of which nothing is known, such as each class's prior chance. */
  readonly blank: Float64Array;
  /** Undefined if nothing is known of the task. It must not be changed. */
  of(task: string): Believed | undefined;
  /** Those that an earlier source builds on; or with none, those of the votes alone. */
  under(source?: Source): Beliefs;
}

export interface Believed {
  /** In the form of the kind's outcome. */
  outcome: Float64Array;
  /** The same, as learners are taught it. */
  lesson: Float64Array;
  /** That the votes have in the outcome, where the lesson gives them 1. */
  power: number;
  /** The outcome once gold has corrected it, if gold does. */
  corrected?: Float64Array;
  /** Those that stand, of workers who are not banned. */
  votes: number;
  /** Its only vote, if that names one class, and no other voter has checked its worker. */
  lone: LoneVote | undefined;
  isGold: boolean;
}

/** What a source may ask of its project. */
export interface SourceHost {
  readonly settings: Settings;
  readonly classes: Classes;
  readonly tasks: Tasks;
  readonly alerts: Alerts;
  readonly counters: { readonly events: number };
  readonly classifiers: { readonly list: readonly string[] };
  readonly predictions: { readonly entries: ReadonlyMap<string, Predictions> };
  readonly kind: { readonly outcome?: { readonly form: OutcomeForm } };
}
