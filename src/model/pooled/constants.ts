/** The default model's one set of constants. docs/model.md says how they were chosen. */
export const POOLED = {
  /** s: how far skill shows on a task of each level, from one that nobody can tell to an easy one. tables.ts needs three. */
  scales: [0.1, 0.75, 1.55] as const,
  /** The ability of a newcomer in a new project. */
  ability: 1.5,
  /** The widths of the zero-mean priors, on the crowd's terms and on a worker's. */
  widths: { A: 1, P: 0.25, a: 1.1, b: 0.45, D: 0.2 },
  /** The prior on b and D has tails that fall by this power: most workers are plain, and a few are very odd. */
  tails: 4,
  /** An answer with less than this part of an even share of the votes is a stray, such as "skip" or a slip of the pen. */
  stray: 0.2,
  /** mu of Algorithm 1. */
  rates: { workers: 0.3, crowd: 0.09 },
  rule: { rate: 0.3, decay: 0.9, lower: 1e-4, upper: 0.5, maxSteps: 400 },
  /**
   * The class and level priors: the tasks that they remember, those imagined of each class and level, and the share
   * of the class prior that is the votes' own frequencies.
   */
  prior: { memory: 3000, imagined: 5, fromVotes: 0.25 },
  /** The lean to the majority: a first one that fades over some tasks, and a lasting one of at most some votes. */
  lean: { first: 1, tasks: 20, lasting: 0.1, votes: 5 },
  /**
   * A newcomer's ability fades among more classes, though people's does not. Until some tasks have been learnt from, a vote
   * gains these nats, so that a lone one is about 73% sure: with few classes for the log of the others, and with many in all.
   */
  untried: { tasks: 50, few: 0.85, many: 1.4 },
  /** A task's log posterior is divided by 1 + this x the root of its further votes. */
  doubt: 0.4,
};

/** What ordered classes add to it. distances.ts says what each term does. */
export const ORDERED = {
  /** G and the logit of o, before anything is learnt. */
  start: { G: 0.7, o: 3 },
  /** Distances explain most of what P, b and D are for, so those are held closer to 0 than among plain classes. */
  widths: { ...POOLED.widths, P: 0.12, b: 0.25, D: 0.07, G: 0.5, B: 0.4, o: 0.6, g: 1, h: 0.3 },
  /** What a step on a term counts for. g and h are multiplied by distances, and o is a logit that has far to go. */
  gains: { g: 0.3, h: 0.2, o: 4 },
  /** A longer scale is shrunk to this many steps, so that G means the same on it. */
  steps: 6,
};
