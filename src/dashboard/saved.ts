import type { Download, Overview, TaskDetail, WorkerDetail } from './source.js';
import type { TaskCounts, TaskRow } from './tables/tasks.js';
import type { WorkerRow } from './tables/workers.js';

/** The data in a saved report. It travels with the script that reads it, so it needs no version. */
export interface Saved {
  savedAt: string;
  /** Absent when the input had no votes. */
  project?: SavedProject;
}

export interface SavedProject {
  overview: Overview;
  workers: WorkerRow[];
  doubts: TaskRow[];
  counts: TaskCounts;
  classes: string[];
  /** As many as fit: flagged workers first, and then the busiest. */
  workerDetails: WorkerDetail[];
  /** As many as fit: tasks in doubt first. */
  taskDetails: TaskDetail[];
  /** A table that does not fit is left out whole. */
  downloads: Partial<Record<Download, string>>;
}
