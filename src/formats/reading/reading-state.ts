import type { FileReport } from '../files/file-report.js';
import type { FileRole, ReadOptions } from '../files/options.js';

/** What may be asked of a file that is being read, by code that adds nothing to it. */
export interface ReadingState {
  readonly role: FileRole;
  readonly options: ReadOptions;
  readonly report: FileReport;
  /** `worker` is the file's name, as that of a worker. */
  readonly file: { worker: string };
  readonly format: { partsIn?(cell: string): string[] } | undefined;
  readonly line: number;
  readonly row: number;
}
