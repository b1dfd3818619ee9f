// What a project lists, page by page. A filter's fields all have to hold, and one that is left out lets everything pass.
import type { AnswerFields } from './answers.js';
import type { TaskContent, WorkerKind } from './chunk.js';
import type { LabelRecord, LabelStatus, Profile, WorkerStatus } from './records.js';

export interface TaskFilter {
  /** Any of these. A task with no label is open. */
  status?: readonly LabelStatus[];
  /** The label, or a class among those that it has. */
  label?: string;
  /** Bounds include their ends. A task with no label has no confidence, and passes neither. */
  minConfidence?: number;
  maxConfidence?: number;
  minVotes?: number;
  maxVotes?: number;
  inferred?: boolean;
  contradicted?: boolean;
  certified?: boolean;
}

export interface WorkerFilter {
  status?: readonly WorkerStatus[];
  profile?: Profile;
  kind?: WorkerKind;
  group?: string;
  banned?: boolean;
  degraded?: boolean;
  /** Whether they share another worker's mistakes. */
  correlated?: boolean;
  minAccuracy?: number;
  maxAccuracy?: number;
}

export interface VoteFilter {
  /** The task's. */
  status?: readonly LabelStatus[];
  /** A vote that cannot be held against a label passes neither value. */
  agrees?: boolean;
  abstained?: boolean;
}

/** A task that has no label yet. */
export interface UnlabelledTask {
  task: string;
  label: null;
  confidence: null;
  votes: 0;
  status: 'open';
}

export type ListedTask = (LabelRecord | UnlabelledTask) & { content?: TaskContent };

/** A worker's vote, beside its task's label. A comparison's label is the item that now has the higher score. */
export interface ListedVote {
  task: string;
  /** One class; several for `oneOf`; none for an abstention. */
  answer: string[];
  /** For an answer that is no class: its fields, as a vote has them. */
  given?: AnswerFields;
  /** As the vote had them. */
  segment?: string;
  shown?: string | AnswerFields;
  abstained: boolean;
  label: string | null;
  confidence: number | null;
  status: LabelStatus;
  /** Whether the label would be right if this answer were the truth. */
  agrees: boolean | null;
  content?: TaskContent;
}

export interface PageRequest {
  /** A place in the list's order, in which everything keeps its place for good. */
  from: number;
  limit: number;
  /** Whether each item brings its task's `content`. */
  content?: boolean;
}

/** One call does a bounded amount of work, so a page may be short or empty and still have a `next`. */
export interface Page<Item> {
  items: Item[];
  next: number | null;
}
