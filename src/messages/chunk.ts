import type { AnswerFields } from './answers.js';
import type { SettingsInput } from './settings.js';

/** What a worker said of a task. It has exactly one of an answer, `abstain` and `retract`. */
export interface Vote extends AnswerFields {
  /** Empty for a comparison that names none. */
  task: string;
  worker: string;
  /** The worker saw the task and gave no answer. */
  abstain?: boolean;
  /** The worker withdraws their earlier vote on the task. */
  retract?: boolean;
  /** How sure the worker says they are, from 0 to 1. */
  confidence?: number;
  /** The kind of task, such as its topic or language. */
  segment?: string;
  /**
   * The answer that was on the worker's screen, such as an earlier vote or a model's pre-label. Text is read as a `label`
   * is, and in a comparison as the `winner`. One that is no answer of the project is ignored.
   */
  shown?: string | AnswerFields;
  /** Epoch milliseconds. It orders nothing, and only says which period's statement has the vote. */
  time?: number;
  /** The producer's own name for this vote. */
  ref?: string;
}

/** A known answer: gold, which trains, or an audit, which only measures. */
export interface Answer extends AnswerFields {
  task: string;
  /** Takes back the task's known answer, in place of giving one. */
  retract?: boolean;
  /** The producer's own name for a gold answer. */
  ref?: string;
}

/** What a task is. A field that is left out stays as it was. */
export interface TaskContent {
  text?: string;
  /** The words that `tags` are for. */
  tokens?: string[];
  /** Of its picture or its sound. It is never fetched. */
  url?: string;
  /** Of its picture, in the units of its boxes and polygons. */
  width?: number;
  height?: number;
  /** Numbers that describe it, such as an embedding: as many for every task of a project. Null is a missing one. */
  features?: (number | null)[];
  /** Its kind, such as its topic or language, for the votes that name none. */
  segment?: string;
  /** Tasks that tend to have the same class. A link holds in both directions. */
  links?: string[];
  /** What it is a part of, such as a clip or a document, and its place there. The empty string leaves the group. */
  group?: string;
  position?: number;
}

export interface TaskItem extends TaskContent {
  task: string;
}

/** What a classifier said of a task. It is graded, and never counts as a vote. */
export interface Prediction {
  task: string;
  model: string;
  label: string;
  /** By class. With the setting `learnFrom`, they are evidence. */
  probabilities?: Record<string, number>;
}

export const WORKER_KINDS = ['person', 'rule', 'model'] as const;
export type WorkerKind = (typeof WORKER_KINDS)[number];

/** An operator's word on one worker. A field that is left out stays as it was. */
export interface WorkerChange {
  worker: string;
  kind?: WorkerKind;
  /** Workers of one group share one vote's weight on a task. The empty string leaves the group. */
  group?: string;
  banned?: boolean;
  /** Removes the worker and all their votes. */
  erase?: boolean;
}

/** Strings by number: row `i` holds `values[codes[i]]`. A value may stand in `values` more than once. */
export interface Column {
  values: string[];
  codes: Int32Array;
}

/** Votes that have only a task, a worker and a label, with no object for each. The columns are of one length. */
export interface VoteColumns {
  task: Column;
  worker: Column;
  label: Column;
}

/** A message whose shape `formats/` has checked. Its fields apply in the order written here. */
export interface Chunk {
  project: string;
  /** Removes the project. */
  delete?: boolean;
  classes?: string[];
  settings?: SettingsInput;
  workers?: WorkerChange[];
  tasks?: TaskItem[];
  gold?: Answer[];
  votes?: Vote[];
  /** From a file, in place of `votes`. No message has this field. */
  columns?: VoteColumns;
  /** The refs of votes and gold to take back. A vote that one of them had replaced stands again. */
  undoRefs?: string[];
  /** The refs of votes to retract. */
  withdraw?: string[];
  audits?: Answer[];
  predictions?: Prediction[];
  /** Re-scores the remembered tasks and publishes what changed, without training. */
  flush?: boolean;
  /** When a service took it in, which is the `time` of its votes that have none. No message has this field. */
  arrived?: number;
}

/** Some of the input of a project that is known. */
export type ChunkPart = Omit<Chunk, 'project'>;

export const DEFAULT_PROJECT = 'default';
