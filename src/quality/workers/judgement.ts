/** How one vote stands against its task's other votes. A kind of answer fills it in, for one vote after another. */
export class Judgement {
  /** The chance that the vote is right, by the other voters. All that is said of every kind's workers follows from it. */
  agreement = 0;
  /** How much likelier the vote is to be right once it counts too. Only reports read it. */
  lift = 0;
  /** The agreement of a blind guess. */
  chance = 0;
  /** From 0 to 1: how sure the other voters are. */
  sureness = 0;
  /**
   * A worker may be better at some sorts of task than at others. These are the chances that the task is of each sort,
   * and the sort that it is of if the vote is right. A kind that tells none apart has one.
   */
  sorts: Float64Array = ONE_SORT;
  ownSort = 0;
  /** What the kind adds to the worker's tally for figures of its own. Their keys run from `firstKey`, which is 0 or more. */
  amounts: Float64Array = new Float64Array(0);
  firstKey = 0;
  /** How many of the kind's keys lie below that one in most tallies. A good guess saves a search. */
  keysBefore = 0;
  #room = new Float64Array(0);

  /** An array that the kind may fill, such as for `sorts`. It lasts until the next vote is judged. */
  roomFor(length: number): Float64Array {
    return this.#room.length === length ? this.#room : (this.#room = new Float64Array(length));
  }
}

export const ONE_SORT = Float64Array.of(1);
