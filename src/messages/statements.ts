/** Epoch milliseconds: from `from` up to, and without, `to`. So adjacent periods share no moment. */
export interface Period {
  from?: number;
  to?: number;
}

/** The first four are about the period's votes, and the last two about the worker as of now. */
export const STATEMENT_FLAGS = ['unknown', 'spammer', 'swapped', 'degraded', 'correlated', 'banned'] as const;
export type StatementFlag = (typeof STATEMENT_FLAGS)[number];

/** One worker's account for a period. */
export interface Statement {
  worker: string;
  /** `given` less `retracted`. Over all periods it sums to the votes that stand. */
  votes: number;
  /** Answers to tasks on which the worker had none; and answers taken back, whenever those were given. */
  given: number;
  retracted: number;
  /** The `votes` of all earlier time. It shows a vote that came after its own period was paid. */
  earlier: number;
  /** The period's votes that still stand, and could be held against other votes or gold. */
  judged: number;
  /** Of those votes, with its 95% interval. Null where they show too little. */
  accuracy: number | null;
  accuracyLow: number | null;
  accuracyHigh: number | null;
  /** Whether known answers stand behind the accuracy. */
  calibrated: boolean;
  goldVotes: number;
  goldAccuracy: number | null;
  flags: StatementFlag[];
}
