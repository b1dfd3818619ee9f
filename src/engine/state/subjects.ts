import type { Answer as Stored, Evidence } from '../../answers/evidence.js';
import type { AnswerKind, Belief } from '../../answers/kind.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Answer } from '../../messages/chunk.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Work } from '../../messages/work.js';
import type { Published } from './labels.js';
import type { Tasks } from './tasks/tasks.js';

/** Room for one task: what is known of it, and what the kind makes of that. */
export interface Inference {
  readonly evidence: Evidence;
  readonly belief: Belief;
}

export type Take<Item> = (item: Item) => Rejection | undefined;

/** Sends out a subject's label, or with none its removal. */
export type Emit = (id: string, revision: number, published: Published | undefined) => void;

/** What a project's labels are of: its tasks, or things that several tasks speak of. Only the latter need a method with a `?`. */
export interface Subjects {
  /** Whether each task has a label of its own. Only such a label has a segment or a certificate. */
  readonly areTasks: boolean;
  /** How many subjects one task speaks of. */
  readonly perTask: number;
  /** In the order of first appearance, from a place on. */
  idsFrom(place: number): Iterable<string>;
  /** Gives a subject that is not yet known its place. */
  register(id: string): Rejection | undefined;
  /** Has `take` given each vote or known answer under the id of its task. */
  placing<Item extends Answer>(take: Take<Item>): Take<Item>;
  /** A known answer, for each task that asks its question. The first is the one that input and audits name. */
  tasksFor(known: Answer): Answer[];
  /** A task, and one of its answers, as input has them. */
  nameOf(id: string): Answer;
  fieldsOf(id: string, answer: Stored): AnswerFields;

  /** Ties a task to the subjects that a vote or gold on it names. */
  link?(task: number, fields: AnswerFields): void;
  /** Marks the labels of a task's subjects, or of all, as stale. */
  touch?(task: number): void;
  touchAll?(): void;
  /** Adds to a task's evidence what other tasks say of its subjects. */
  inform?(task: number, into: Evidence): void;
  /** Keeps what the task now says of its subjects. Training reads it. */
  tell?(task: number, inference: Inference): void;
  /** Does some work as if these tasks had told so many times over, and then takes that back. */
  asIfTold?(tasks: readonly number[], times: number, infer: (task: number) => Inference, work: Work): Work;
  /** With `exact`, any change in any label goes out. Otherwise a label that has hardly moved stands. */
  publish?(exact: boolean, emit: Emit): Work;
  /** Returns how many there are to restore. */
  save?(): Work<number>;
  restore?(count: number): Work;
}

const NO_TASK: Rejection = { reason: 'invalid', message: 'task is missing' };

export function tasksAsSubjects(tasks: Tasks, { answers }: AnswerKind): Subjects {
  return {
    areTasks: true,
    perTask: 1,
    idsFrom: (place) => tasks.idsFrom(place),
    register: (id) => void tasks.register(id),
    placing: (take) => (item) => (item.task === '' ? NO_TASK : take(item)),
    tasksFor: (known) => [known],
    nameOf: (id) => ({ task: id }),
    fieldsOf(_, answer) {
      if (answers.fieldsOf) return answers.fieldsOf(answer);
      const names = answers.describe(answer);
      return names.length === 1 ? { label: names[0] } : { oneOf: names };
    },
  };
}
