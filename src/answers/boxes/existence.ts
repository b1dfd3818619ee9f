// Which clusters are objects. An object is plain or faint, and voter k marks it with the chance
//
//   sigmoid(seeing[k])  or  sigmoid(seeing[k] - FAINTER).
//
// So it says little against an object that many missed it. Voter k also invents exp(inventing[k]) boxes for each object,
// and two inventions coincide as if they fell on one of DECOYS places for each object. Effort varies from picture to
// picture, so both rates are drawn anew for each vote, around the worker's own.
import { sigmoid, softplus } from '../../maths/chances.js';
import type { Matching } from './matching.js';

export const FAINTER = 3;
const DECOYS = 20;
/** The objects that a picture must have before it says as much of a vote's rates as the worker's record does. */
const RECORD = { seeing: 3, inventing: 12 };
const ITERATIONS = 2;
/** Objects come in company and inventions do not, so the odds on a picture's only object are cut by this. */
const ALONE = 0.35;
/** A cluster's states. */
export const [FALSE, FAINT, PLAIN, STATES] = [0, 1, 2, 3];

export interface MarkingRates {
  /** The power to which the vote's likelihood is raised. */
  weight: number;
  seeing: number;
  inventing: number;
}

export class Existence {
  /** By cluster and state: the chance of that state. */
  readonly chances: Float64Array;
  /** By state: the objects that nobody is expected to have marked, for each one that somebody did. */
  readonly unseen = [0, 0, 0];
  /** By state: the expected clusters. */
  readonly totals = [0, 0, 0];
  /** By voter and state: the expected clusters that they marked. */
  readonly marked: Float64Array;
  readonly faintShare: number;
  readonly #matching: Matching;
  /** By voter and state: the log likelihood of leaving a cluster out, and what marking it adds to that. */
  readonly #ifLeft: Float64Array;
  readonly #ifMarked: Float64Array;
  /** By cluster and state. */
  readonly #logs: Float64Array;

  /** With `isGold`, the matching has one more voter than `voters`, whose clusters are the objects. */
  constructor(matching: Matching, voters: readonly MarkingRates[], faintShare: number, isGold: boolean) {
    this.#matching = matching;
    this.faintShare = faintShare;
    [this.chances, this.#logs] = [0, 0].map(() => new Float64Array(STATES * matching.clusters));
    [this.marked, this.#ifLeft, this.#ifMarked] = [0, 0, 0].map(
      () => new Float64Array(STATES * (voters.length + 1)),
    );
    const priors = [DECOYS, faintShare, 1 - faintShare].map(Math.log);
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      voters.forEach((rates, voter) => this.#weigh(voter, rates));
      const base = priors.map((log, state) =>
        voters.reduce((sum, _, voter) => sum + this.#ifLeft[STATES * voter + state], log),
      );
      this.#expect(base, isGold ? voters.length : -1, iteration > 0 ? this.objects : Infinity);
      const seen = Math.max(0.05, 1 - Math.exp(base[FAINT]) - Math.exp(base[PLAIN]));
      for (const state of [FAINT, PLAIN]) this.unseen[state] = isGold ? 0 : Math.exp(base[state]) / seen;
    }
  }

  /** The expected objects that somebody marked. */
  get objects(): number {
    return this.totals[FAINT] + this.totals[PLAIN];
  }

  chanceOf(cluster: number): number {
    return 1 - this.chances[STATES * cluster + FALSE];
  }

  /** The same, by the other voters alone. */
  chanceWithout(cluster: number, voter: number, hasMarked: boolean): number {
    const logOf = (state: number): number =>
      this.#logs[STATES * cluster + state] -
      this.#ifLeft[STATES * voter + state] -
      (hasMarked ? this.#ifMarked[STATES * voter + state] : 0);
    const ifFalse = logOf(FALSE);
    return 1 - 1 / (1 + Math.exp(logOf(FAINT) - ifFalse) + Math.exp(logOf(PLAIN) - ifFalse));
  }

  /** The M step for one vote's own rates. Before any E step the counts are 0, and they are the worker's. */
  #weigh(voter: number, { weight, seeing, inventing }: MarkingRates): void {
    const at = STATES * voter;
    const [plain, faint] = [sigmoid(seeing), sigmoid(seeing - FAINTER)];
    const { marked, totals } = this;
    const surplus = marked[at + PLAIN] + marked[at + FAINT] - plain * totals[PLAIN] - faint * totals[FAINT];
    // One step of Newton's method, with a quarter for each object's curvature, which is the most that it can be.
    const own = seeing + (4 * surplus) / (RECORD.seeing + this.objects);
    for (const state of [FAINT, PLAIN]) {
      const logit = state === FAINT ? own - FAINTER : own;
      this.#ifLeft[at + state] = -weight * softplus(logit);
      this.#ifMarked[at + state] = weight * logit;
    }
    const rate =
      (marked[at + FALSE] + RECORD.inventing * Math.exp(inventing)) / (this.objects + RECORD.inventing);
    this.#ifMarked[at + FALSE] = weight * Math.log(rate / DECOYS);
  }

  /** The E step. `base` has each state's log chance together with nobody's mark. `objects` is by the last step. */
  #expect(base: number[], gold: number, objects: number): void {
    const { clusters, start, voter } = this.#matching;
    const { chances, marked, totals } = this;
    const logs = this.#logs;
    marked.fill(0);
    totals.fill(0);
    for (let cluster = 0, at = 0; cluster < clusters; cluster++, at += STATES) {
      let isKnown = false;
      for (let state = 0; state < STATES; state++) logs[at + state] = base[state];
      for (let box = start[cluster]; box < start[cluster + 1]; box++) {
        isKnown ||= voter[box] === gold;
        for (let state = 0; state < STATES; state++)
          logs[at + state] += this.#ifMarked[STATES * voter[box] + state];
      }
      logs[at + FALSE] -= Math.log1p((ALONE - 1) / (1 + Math.max(0, objects - this.chanceOf(cluster))));
      if (isKnown) logs[at + FALSE] = -Infinity;
      else if (gold >= 0) logs[at + FAINT] = logs[at + PLAIN] = -Infinity;
      const most = Math.max(logs[at], logs[at + 1], logs[at + 2]);
      let sum = 0;
      for (let state = 0; state < STATES; state++)
        sum += chances[at + state] = Math.exp(logs[at + state] - most);
      for (let state = 0; state < STATES; state++) {
        totals[state] += chances[at + state] /= sum;
        for (let box = start[cluster]; box < start[cluster + 1]; box++)
          marked[STATES * voter[box] + state] += chances[at + state];
      }
    }
  }
}
