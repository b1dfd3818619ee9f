/** The columns that are stored, in their order. */
export const STORED = [
  'votes',
  'goldVotes',
  'goldRight',
  'kind',
  'banned',
  'ring',
  'status',
  'accuracy',
  'reportStatus',
  'reportVotes',
  'reportJudged',
  'reportAccuracy',
  'reportTasks',
  'assessed',
  'partner',
  'partnerLead',
  'cohort',
  'joined',
  'checkVotes',
  'checkShift',
  'checkDeviation',
  'checkLeft',
  'reviews',
  'accepted',
] as const;

export class WorkerColumns {
  /** Votes that stand; those on gold tasks; and how many of those are right. */
  votes = new Int32Array(0);
  goldVotes = new Int32Array(0);
  goldRight = new Int32Array(0);
  /** Votes that stand and were shown an answer, and those that repeat it. */
  reviews = new Int32Array(0);
  accepted = new Int32Array(0);
  kind = new Uint8Array(0);
  banned = new Uint8Array(0);
  /** The number of the alert that found them to copy, or 0. */
  ring = new Int32Array(0);
  /** As of their last assessment. These two and their traits are all of their tally that bears on labels. */
  status = new Uint8Array(0);
  accuracy = new Float64Array(0);
  /** What their last report said. The status is its place plus 1, or 0 if they have had none. */
  reportStatus = new Uint8Array(0);
  reportVotes = new Int32Array(0);
  reportJudged = new Int32Array(0);
  reportAccuracy = new Float64Array(0);
  reportTasks = new Float64Array(0);
  /** Their judged votes at their last assessment. */
  assessed = new Int32Array(0);
  /** Who has lately agreed with them most where others did not, and by what lead. */
  partner = new Int32Array(0);
  partnerLead = new Float32Array(0);
  /** A number that they share with the newcomers who go with them, or 0. */
  cohort = new Int32Array(0);
  /** The project's events at their first vote. */
  joined = new Float64Array(0);
  /** What known answers say of their latest votes: a `Check`. */
  checkVotes = new Int32Array(0);
  checkShift = new Float64Array(0);
  checkDeviation = new Float64Array(0);
  checkLeft = new Float64Array(0);
  /** Not stored: whether their votes need more than a weight of 1; and why their report is looked at. */
  isSpecial = new Uint8Array(0);
  news = new Uint8Array(0);
}
