export { Aggregator } from './library.js';
export type { AggregatorOptions, ChunkInput, Id, VoteInput } from './library.js';
export type { TaskContent } from './messages/chunk.js';
export { InputError, StopError } from './messages/errors.js';
export type { ListedTask, ListedVote } from './messages/lists.js';
export type { Outcome, Rejection } from './messages/outcome.js';
export type {
  EarnedWeight,
  Estimate,
  ExplainedVote,
  ModelGrade,
  Plan,
  ProjectReport,
  ProjectTotals,
  ReportWarning,
  SimilarTask,
  TaskOffer,
  TasksToCheck,
  WorkerOffer,
} from './messages/project-view.js';
export type { AlertRecord, LabelRecord, OutputRecord, WorkerRecord } from './messages/records.js';
export type { Settings, SettingsInput } from './messages/settings.js';
export type { Store } from './messages/store.js';
export { chooseBackend } from './model/backend.js';
