import type { AnswerFields } from './answers.js';
import type { ChunkPart, TaskContent } from './chunk.js';
import type {
  ListedTask,
  ListedVote,
  Page,
  PageRequest,
  TaskFilter,
  VoteFilter,
  WorkerFilter,
} from './lists.js';
import type { Openings } from './openings.js';
import type {
  AlertKind,
  AlertRecord,
  LabelRecord,
  LabelStatus,
  WorkerRecord,
  WorkerStatus,
} from './records.js';
import type { Settings } from './settings.js';
import type { Period, Statement } from './statements.js';

/** A figure with its 95% interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/** Exact counts, cheap enough to read after every chunk. */
export interface ProjectTotals {
  /** Votes that stand: a replaced vote counts once. */
  votes: number;
  workers: number;
  labels: Record<LabelStatus, number>;
  /** Alerts raised so far. */
  alerts: Record<AlertKind, number>;
  /** Tasks in the window. */
  remembered: number;
}

export const WARNING_KINDS = ['far-from-count', 'missing-class'] as const;

/** A reason to doubt the labels as a whole. */
export interface ReportWarning {
  kind: (typeof WARNING_KINDS)[number];
  /** What was seen, and what to do. */
  message: string;
}

/** How a project stands. A figure that nothing supports yet is null. */
export interface ProjectReport extends ProjectTotals {
  project: string;
  model: string;
  /** Tasks that have a label. */
  tasks: number;
  votesPerTask: number | null;
  workerStatuses: Record<WorkerStatus, number>;
  /** Each class's share of the labels. */
  classes: { name: string; share: number }[];
  /** Labels by confidence, in ten equal bins from 0 to 1. */
  confidence: number[];
  /** Krippendorff's alpha of the votes. */
  alpha: number | null;
  /** What the alpha takes for the distance between two answers, such as `nominal` or `interval`. */
  alphaDistance: string;
  /** The mean confidence of the labels. */
  expectedAccuracy: number | null;
  /** Audited tasks that have a label from votes. */
  audits: number;
  auditedAccuracy: Estimate | null;
  /** The gold and audits that stand behind the labels' confidence and the workers' figures. */
  knownAnswers: number;
  certified: Certified;
  /** The pairs on which voters disagree most, each with its share of all disagreement. */
  confused: { classes: [string, string]; share: number }[];
  models: ModelGrade[];
  /** The share of labels that have fewer votes than another answer, in an even sample of up to 2,000 tasks. */
  differFromCount: number | null;
  warnings: ReportWarning[];
  /** Labels of tasks that have no vote; and labels whose tasks' features speak clearly against the votes. */
  inferred: number;
  contradicted: number;
  /** Empty for a project that has only votes. */
  sources: EarnedWeight[];
}

/** What a source of evidence from outside the votes has earned, by predicting votes that it had not seen. */
export interface EarnedWeight {
  /** A learner, a user's model, `links`, `chain`, a rule, or `segments` for clusters of tasks. */
  source: string;
  /** How much its word counts. At 0 it changes nothing. */
  weight: number;
  /** How much better it predicted a task's votes than their frequencies do, in bits a task. */
  bits: number;
  /** The tasks that it was tried on. */
  tasks: number;
  /** For `links` and `chain`, once they have earned a weight: the learnt chance that two neighbours have the same class. */
  agreement?: number;
}

/** A task whose features are like another's. */
export interface SimilarTask {
  task: string;
  label: string;
  /** The cosine between the two, at most 1. */
  similarity: number;
}

/** The labels that audits vouch for: together, they are right at the rate `target` or more. */
export interface Certified {
  labels: number;
  target: number;
  /** The chance that the audits mislead, however often they are looked at. */
  risk: number;
  /** About how many more audits would certify more labels. Null if all are, or if the others are wrong too often. */
  moreAudits: number | null;
}

/** A classifier's predictions, graded against the crowd and corrected for the crowd's errors. */
export interface ModelGrade {
  model: string;
  /** Predictions on tasks that have a label. */
  predictions: number;
  accuracy: Estimate;
  /** Means over the classes. */
  precision: Estimate;
  recall: Estimate;
  f1: Estimate;
  classes: { name: string; precision: Estimate; recall: Estimate; f1: Estimate }[];
}

/** A vote, and what it did to its task's label. */
export interface ExplainedVote {
  worker: string;
  /** One class; several for `oneOf`; none for an abstention. */
  answer: string[];
  /** For an answer that is no class: its fields, as a vote has them. */
  given?: AnswerFields;
  /** 1 for a plain vote, 0 for one that is muted. */
  weight: number;
  /** The label's probability with this vote, less that without it. */
  shift: number;
}

/** An open task, and the bits that one more vote is expected to bring. */
export interface TaskOffer {
  task: string;
  /** For a comparison: the two items. */
  left?: string;
  right?: string;
  /** Empty, with a confidence of 0, for a task that has no label yet. */
  label: string;
  confidence: number;
  votes: number;
  bits: number;
}

/** A label that an expert might check. */
export type TaskToCheck = Omit<TaskOffer, 'bits'>;

export interface TasksToCheck {
  /** A random sample, to be sent back as audits. Any first part of it is one too. */
  audit: TaskToCheck[];
  /** Those whose answers would mend and teach most, to be sent back as gold. */
  gold: TaskToCheck[];
}

export interface WorkerOffer {
  worker: string;
  status: WorkerStatus;
  bits: number;
}

export interface Plan {
  /** Votes a task that reach the wanted accuracy, or null if this crowd is not known to reach it. */
  votes: number | null;
  /** The accuracy expected of 1, 2, 3... votes, as far as that number. */
  accuracies: number[];
}

/** A label that names one class, as numbers. Classes are their places among the project's, and chances are millionths. */
export interface LabelRow {
  task: string;
  label: number;
  votes: number;
  status: LabelStatus;
  /** Classes that came after the label are missing. */
  shares: number[];
}

/** The questions that a project answers. Asking changes nothing. */
export interface ProjectView {
  readonly project: string;
  readonly settings: Settings;
  readonly classes: readonly string[];
  /** Whether the classes were declared, and so have an order of their own. */
  readonly classesDeclared: boolean;
  totals(): ProjectTotals;
  /** It reads the whole window, once for each chunk that has come since the last call. */
  report(): ProjectReport;
  /** The task's label as last published. */
  label(task: string): LabelRecord | undefined;
  /** Every label, in the order in which the tasks first appeared. */
  labels(): Iterable<LabelRecord>;
  /** The same for a table, at a small part of the cost. None for a kind of answer that has no such labels. */
  labelRows(): Iterable<LabelRow>;
  /** What `tasks` has said of it. Its `features` come only if they are asked for. */
  content(task: string, withFeatures?: boolean): TaskContent | undefined;
  /** The voted tasks that are most like it, nearest first. None until the nearest neighbours have earned a weight. */
  similarTasks(task: string): SimilarTask[];
  /** The votes of a task, up to 1,024 of them. Their shifts take most of the time, and without those each is 0. */
  explain(task: string, withShifts?: boolean): ExplainedVote[] | undefined;
  /** A sentence on why the label is not the answer with the most votes, or null if it is. */
  reason(task: string): string | null | undefined;
  /** The worker's report as of now. */
  worker(worker: string): WorkerRecord | undefined;
  workers(): Iterable<WorkerRecord>;
  listTasks(filter: TaskFilter, page: PageRequest): Page<ListedTask>;
  listWorkers(filter: WorkerFilter, page: PageRequest): Page<WorkerRecord>;
  /** None if there is no such worker. */
  listVotes(worker: string, filter: VoteFilter, page: PageRequest): Page<ListedVote> | undefined;
  /** The input that makes the project again. Like the next, it throws if the project is deleted during a pause. */
  exported(): Iterable<ChunkPart>;
  /** It reads every task before the first statement, and meanwhile gives undefined, so that its reader can pause. */
  statements(period: Period, worker?: string): Iterable<Statement | undefined>;
  /** Newest first. */
  alerts(): Iterable<AlertRecord>;
  /** The open tasks on which one more vote is worth most: from this worker, who may be new, or from anyone. */
  nextTasks(limit: number, worker?: string): TaskOffer[];
  /** The best workers for a task, which may be new, among those who have not voted on it. */
  bestWorkers(task: string, limit: number): WorkerOffer[];
  /** What there is to hand out. It holds until the next chunk. */
  openings(): Openings;
  plan(accuracy: number): Plan;
  /** Up to `limit` tasks for each purpose, among those that nobody has checked. */
  tasksToCheck(limit: number): TasksToCheck;
}
