import type { Evidence } from '../doubts/evidence.js';
import type { FileReport } from '../files/file-report.js';
import type { LabelsSeen } from '../files/labels-seen.js';
import type { FileRole, ReadOptions } from '../files/options.js';
import type { Source } from '../files/source.js';
import type { FeatureColumn } from '../layouts/tasks/feature-choice.js';
import type { Runs } from './runs.js';

/** What the reading of one file is given. */
export interface ReadingContext {
  role: FileRole;
  /** The project of items that name none. */
  project: string;
  options: ReadOptions;
  report: FileReport;
  /** Whether the file is a pipe, whose next row may be long in coming. */
  isLive: boolean;
  /** `worker` is the file's name, as that of a worker. With `isBoth`, it is named as votes and as tasks. */
  file: { source: Source; worker: string; isOneOfSeveral: boolean; isBoth: boolean };
  /** These four are shared by all the files. The features are those of the first file that had any. */
  features: { file?: string; columns: FeatureColumn[] };
  labels: LabelsSeen;
  evidence: Evidence;
  runs: Runs;
}
