import type { AnswerName } from '../messages/answers.js';
import type { TaskContent } from '../messages/chunk.js';
import type { ExplainedVote, ProjectReport } from '../messages/project-view.js';
import type { AlertRecord, LabelRecord, WorkerRecord } from '../messages/records.js';
import type { Settings } from '../messages/settings.js';
import type { Rates } from '../server/metrics/throughput.js';
import type { Digest } from './answers/digest.js';
import type { CrowdHabits } from './answers/habits.js';
import type { Page, TaskQuery, TaskRow, WorkerPage, WorkerQuery, WorkerRow } from './tables.js';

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
  settings: Pick<Settings, 'targetConfidence' | 'maxVotes'>;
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

export const DOWNLOADS = ['labels', 'workers'] as const;
export type Download = (typeof DOWNLOADS)[number];

/** What the page asks, of a running service or of the data in a saved report. */
export interface Source {
  /** When a report was written, in ISO 8601. A live source has none. */
  savedAt?: string;
  projects(): Promise<ProjectList>;
  overview(project: string): Promise<Overview>;
  workers(project: string, query: WorkerQuery): Promise<WorkerPage & OfKind>;
  worker(project: string, worker: string): Promise<WorkerProfile>;
  tasks(project: string, query: TaskQuery): Promise<Page<TaskRow> & OfKind>;
  task(project: string, task: string): Promise<TaskPage>;
  download(project: string, table: Download): Promise<Blob>;
}
