import type { AnswerName } from '../../messages/answers.js';

/** The kinds whose answer is not one class. */
export type OtherKind = Exclude<AnswerName, 'class' | 'ordinal'>;

/** The list of a chunk that a file fills. */
export type FileRole = 'votes' | 'gold' | 'audits' | 'predictions' | 'workers' | 'tasks';

/** A kind or a group for the workers of these names, or for all. */
export interface WorkerTrait {
  names?: string[];
  value: string;
}

/** How to read files. Each option is the flag of the same name, and a file that is unambiguous needs none. */
export interface ReadOptions {
  /** The project of input that names none. Input of any other project is skipped. */
  project?: string;
  classes?: string[];
  /** The most items in a chunk. */
  chunkItems?: number;
  /** No flag: the caller takes a chunk's `columns` in place of its `votes`. */
  columns?: boolean;
  /** No flag: the votes' times are wanted even so, for workers' statements. */
  keepsTimes?: boolean;
  /** No flag: the caller needs no vote before the input ends, so a pipe is read as a file is. */
  patient?: boolean;
  /** No flag: the caller takes one project and has no --all-questions, unless this is set. */
  takesProjects?: boolean;
  /** No flag: the project has votes from elsewhere, so a worker who is named need not vote here. */
  hasOtherInput?: boolean;
  /** No flag: the paths of those files of votes that --tasks names too. */
  alsoTasks?: string[];
  workerKind?: WorkerTrait[];
  workerGroup?: WorkerTrait[];
  workerTable?: string;
  /** The project's kind of answer, if the caller knows it. Otherwise the files say. */
  answer?: AnswerName;
  /** What parts the labels in a cell. */
  labelSeparator?: string;
  decimal?: '.' | ',';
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
  rowPerWorker?: boolean;
  /** What the outer keys of nested JSON are. */
  keys?: 'task' | 'worker';
  filePerWorker?: boolean;
  /** A task is known by the number of its row. */
  numberRows?: boolean;
  /** Which of a worker's several answers to a task is their vote. */
  repeats?: 'last' | 'majority';
  /** Accept a doubtful reading. */
  asIs?: boolean;
  question?: string;
  allQuestions?: boolean;
  /** One column, or several between commas. So is the worker's. */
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
  /** By label, the label that it stands for. */
  relabel?: Map<string, string>;
}
