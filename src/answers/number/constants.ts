/** The model's one set of constants. Distances are in units, which are the crowd's usual error at a task's size. */
export const NUMBER = {
  /** The priors of b and l. A worker's are narrow, which draws a label towards the plain mean. */
  terms: [
    { start: 0, crowd: 1, worker: 0.5 },
    { start: -0.2, crowd: 1, worker: 0.4 },
  ],
  /**
   * Votes are weighed as if each had this much more noise: `least`, and `ties` x the share of pairs of votes that are
   * equal. Where many are, one who keeps to the commonest value seems precise, and is not.
   */
  floor: { least: 0.1, ties: 2 },
  /** A vote this far from the estimate counts for half, and one twice as far for a seventeenth. */
  wild: 4.5,
  /** The votes that the workers' known noise counts as, beside a task's own scatter. */
  imagined: 3,
  /** The variance of an error that all of a task's voters share, as a share of one vote's. More votes do not remove it. */
  shared: 0.6,
  /** What is left of the variance when most voters gave one value, and could not have by chance. */
  exact: 0.5,
  /** The deviation of a value that nobody has voted on. */
  unknown: 4,
  /** A value is right within this many of a usual worker's deviations, which are taken to lie between the others. */
  reach: { deviations: 1.5, least: 0.5, most: 1.5 },
};
