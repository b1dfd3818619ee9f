/** The list of a chunk that a file fills. */
export type FileRole = 'votes' | 'gold' | 'audits' | 'predictions';

/** How to read files. Each option is the flag of the same name, and a file that is unambiguous needs none. */
export interface ReadOptions {
  /** The project of input that names none. Input of any other project is skipped. */
  project?: string;
  classes?: string[];
  /** The most items in a chunk. */
  chunkItems?: number;
  /** No flag: the caller takes a chunk's `columns` in place of its `votes`. */
  columns?: boolean;
  /** Stop at the first bad row. */
  strict?: boolean;
  encoding?: string;
  separator?: string;
  /** False if quotation marks are ordinary text. */
  quotes?: boolean;
  /** False if the first row is data. */
  header?: boolean;
  sheet?: string;
  wide?: boolean;
  question?: string;
  taskColumn?: string;
  workerColumn?: string;
  labelColumn?: string;
  goldColumn?: string;
  confidenceColumn?: string;
  segmentColumn?: string;
  ignoreColumn?: string[];
  /** Labels that mean no answer. */
  missing?: string[];
  /** Labels that mean that the worker abstained. */
  abstain?: string[];
}
