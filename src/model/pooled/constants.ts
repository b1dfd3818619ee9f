/** The default model's one set of constants. docs/model.md says how they were chosen. */
export const POOLED = {
  /** s: how far skill shows on a task of each level, from one that nobody can tell to an easy one. */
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
