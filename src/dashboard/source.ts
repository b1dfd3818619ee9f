import type { AnswerName } from '../messages/answers.js';
import type { TaskContent } from '../messages/chunk.js';
import type { ExplainedVote, ProjectReport, SimilarTask } from '../messages/project-view.js';
import type { AlertRecord, LabelRecord, WorkerRecord } from '../messages/records.js';
import type { Settings } from '../messages/settings.js';
import type { Rates } from '../server/metrics/throughput.js';
import type { Digest } from './answers/digest.js';
import type { CrowdHabits } from './answers/habits.js';
import type { Baseline } from './tables/baseline.js';
import type { TaskCounts, TaskList, TaskQuery, TaskRow } from './tables/tasks.js';
import type { WorkerPage, WorkerQuery, WorkerRow } from './tables/workers.js';

export interface ProjectList {
  projects: string[];
  /** Instances that did not answer, and whose projects are missing from the list. */
  unreachable: string[];
}

/** Each screen has words and drawings for its project's kind of answer. */
export interface OfKind {
  answer: AnswerName;
}

export interface Overview extends OfKind {
  report: ProjectReport;
  settings: Pick<Settings, 'targetConfidence' | 'maxVotes' | 'closed'>;
  baseline?: Baseline;
  /** Tasks that were registered, and have no vote or label yet. A saved report leaves them out. */
  unlabelled?: number;
  /** By status and flag. */
  workerCounts?: WorkerPage['counts'];
  /** The latest, newest first. */
  alerts: AlertRecord[];
  /** A saved report has none. */
  throughput?: Rates;
  /** A project of classes has neither. */
  digest?: Digest;
  crowd?: CrowdHabits;
}

export interface WorkerDetail {
  record: WorkerRecord;
  /** The latest that name the worker, newest first. */
  alerts: AlertRecord[];
}

export interface WorkerProfile extends WorkerDetail, OfKind {
  baseline?: Baseline;
  crowd?: CrowdHabits;
}

/** An answer that is no class is in a few words where a class would be, and tags are given as spans of tokens. */
export interface TaskDetail extends OfKind {
  record: LabelRecord;
  votes: ExplainedVote[];
  /** Why the label is not the answer with the most votes. */
  reason?: string | null;
  /** Whether the votes say how far each moved the label. */
  hasShifts: boolean;
  content?: TaskContent;
  /** The tasks whose labels bear on this one's, each with the start of its text. */
  similar: (SimilarTask & { about?: string })[];
  /** Ordered classes. */
  classes?: string[];
  /** For spans that count tokens: how many there are. */
  tokens?: number;
  /** For an item: those that it was compared with most. */
  rivals?: TaskRow[];
}

export interface TaskPage extends TaskDetail {
  /** It may lack someone who has only just cast their first vote. */
  voters: WorkerRow[];
}

export interface TaskListing extends TaskList, OfKind {
  counts: TaskCounts;
  /** Those that it can be filtered by. */
  classes: string[];
}

export interface Setup {
  settings: Settings;
  /** The names of those that cannot change. */
  fixed: readonly string[];
  votes: number;
}

export const DOWNLOADS = ['labels', 'workers'] as const;
export type Download = (typeof DOWNLOADS)[number];

/** What the page asks, of a running service or of the data in a saved report. */
export interface Source {
  /** When a report was written, in ISO 8601. A live source has none. */
  savedAt?: string;
  projects(): Promise<ProjectList>;
  /** Whether the reader may change the projects that they can see. */
  canManage(): Promise<boolean>;
  overview(project: string): Promise<Overview>;
  workers(project: string, query: WorkerQuery): Promise<WorkerPage & OfKind>;
  worker(project: string, worker: string): Promise<WorkerProfile>;
  tasks(project: string, query: TaskQuery): Promise<TaskListing>;
  task(project: string, task: string): Promise<TaskPage>;
  download(project: string, table: Download): Promise<Blob>;
}
