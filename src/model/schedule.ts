/** How far a project's stream has come. Training depends on these counts, and never on a clock. */
export interface Progress {
  /** Rounds of training so far. */
  rounds: number;
  /** Votes and gold answers that changed something, in all. */
  events: number;
  /** The same, since the last round. */
  freshEvents: number;
  /** Tasks that those touched. */
  freshTasks: number;
  /** All the votes on those tasks, which is what a round costs. */
  freshVotes: number;
  classes: number;
  /** Whether the latest answers are unlike the usual ones, as in a sorted stream. */
  isShifted: boolean;
}

/** A round trains on the fresh tasks, dealt into some batches. Remembered tasks fill each batch up. */
export interface Round {
  batches: number;
  /** Votes to draw from the window for each batch. */
  replayVotes: number;
  /** More steps afterwards, on remembered tasks alone. */
  rehearsal?: Round;
}

export interface Schedule {
  /** A round is due at 0 or less. Otherwise none will be for this many more events. */
  wait(progress: Progress): number;
  round(progress: Progress): Round;
  /** Of the fresh tasks whose voters all have this many votes, only a share is trained on. They teach little. */
  veterans?: { votes: number; share: number };
}

/** Events between rounds: a third of all so far at first, then six times their root, then a twelfth, up to 8,192. */
function interval(events: number): number {
  return Math.min(events / 3, Math.max(6 * Math.sqrt(events), events / 12), 8192);
}

/** A round waits until its cost is at most this many votes for each new one, so that long tasks are not weighed at every vote. */
const MOST_COST = 12;
/** A round has `early` batches over the root of the events so far, and at most `most`. */
const BATCHES = { early: 300, most: 6 };
/** As many votes are replayed as are new, within these bounds. */
const REPLAY = { least: 256, most: 1024 };

/** Fresh tasks that are unlike the rest pull the model their way. Then rounds come this much sooner, and end in a rehearsal. */
const SHIFTED = { haste: 3, batches: 3, replayVotes: 4096 };

/** A voter costs a step the square of the classes. Past this many, a round does less. */
const CHEAP_CLASSES = 12;

/** Often and thoroughly while there is little to learn from, then less often. */
export const STREAMING: Schedule = {
  wait: ({ events, freshEvents, freshVotes, isShifted }) =>
    Math.max(interval(events - freshEvents) / (isShifted ? SHIFTED.haste : 1), freshVotes / MOST_COST) -
    freshEvents,
  round({ events, freshEvents, classes, isShifted }) {
    const thrift = Math.min(1, CHEAP_CLASSES / classes);
    return {
      batches: Math.ceil(thrift ** 2 * Math.min(BATCHES.most, BATCHES.early / Math.sqrt(events))),
      replayVotes: Math.ceil(thrift * Math.max(REPLAY.least, Math.min(REPLAY.most, freshEvents))),
      rehearsal: isShifted
        ? { batches: SHIFTED.batches, replayVotes: Math.ceil(thrift * SHIFTED.replayVotes) }
        : undefined,
    };
  },
  veterans: { votes: 400, share: 0.25 },
};

/** For the networks, whose steps cost more: a round after a quarter of the events so far, from 16 to 4,096 of them. */
export const SPARING: Schedule = {
  wait: ({ events, freshEvents, freshVotes }) =>
    Math.max(16, Math.min((events - freshEvents) / 4, 4096), freshVotes / MOST_COST) - freshEvents,
  round: ({ freshEvents }) => ({ batches: 1, replayVotes: Math.max(REPLAY.least, freshEvents) }),
};

/** The paper's, which needs a task's votes to arrive together: an initial set, then chunks of tasks, each seen once (Algorithm 1, lines 3-8). */
export function chunked(initialTasks: number, chunkTasks: number): Schedule {
  return {
    // A chunk is known to be whole when the task after it begins.
    wait: ({ rounds, freshTasks }) => (rounds === 0 ? initialTasks : chunkTasks) + 1 - freshTasks,
    round: () => ({ batches: 1, replayVotes: 0 }),
  };
}
