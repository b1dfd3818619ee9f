// What the page and the service say to each other about dropped files.
import type { ReadOptions } from '../../formats/files/options.js';
import type { AnswerName } from '../../messages/answers.js';
import type { Chunk } from '../../messages/chunk.js';
import type { ChunkList } from '../../messages/outcome.js';

export const FILE_LIMITS = {
  /** Of the files together. With the form around them, they fit in one message. */
  megabytes: 16,
  files: 200,
  /** Of their chunks as JSON, all of which the page holds until they are sent. */
  chunkMegabytes: 120,
  seconds: 60,
} as const;

export const FILE_ROLES = ['votes', 'tasks', 'gold', 'audits', 'predictions'] as const;
export type DroppedRole = (typeof FILE_ROLES)[number];

/** The flags of `bila inspect` that the page may set. None of them names a file. */
export type Choices = Omit<
  ReadOptions,
  | 'workerTable'
  | 'workerKind'
  | 'workerGroup'
  | 'relabel'
  | 'allQuestions'
  | 'strict'
  | 'chunkItems'
  | 'columns'
  | 'patient'
  | 'takesProjects'
  | 'hasOtherInput'
>;

export interface FileReading {
  name: string;
  /** Its layout, and then each role with the columns that have it. */
  roles: string[][];
  columns: string[];
}

export interface Contents {
  items: Record<ChunkList, number>;
  tasks: number;
  workers: number;
  /** The commonest first, each with its votes. */
  classes: [name: string, votes: number][];
  classCount: number;
}

/** How some files were read. It has either `contents` or a `problem`. */
export interface FilesReading {
  answer: AnswerName;
  files: FileReading[];
  firstVotes: [task: string, worker: string, answer: string][];
  /** The lines that `bila inspect` ends with. */
  summary: string[];
  /** The one that the files name. */
  project?: string;
  contents?: Contents;
  /** Each piece of advice has been tried, and works. */
  problem?: { message: string; advice: { meaning: string; flags: string; choices: Choices }[] };
  /** Only if they were asked for. They are for one project, whose name the page gives them. */
  chunks?: Chunk[];
}
