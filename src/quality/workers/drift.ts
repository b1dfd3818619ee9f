import { clearRow, growColumns, loadRow, saveRow } from '../../columns/columns.js';
import { Ragged } from '../../columns/ragged.js';
import { log } from '../../maths/exp.js';
import type { Judgement } from './judgement.js';

/** Votes over which the usual accuracy on a sort of task, and the recent agreement, are averaged. */
const MEMORY = { usual: 500, recent: 50 };
/**
 * The usual accuracy on a sort of task starts here, on this many imagined votes. The sort is watched once it has `known`
 * votes and a `lead` over chance, and the worker has that lead overall.
 */
const USUAL = { start: 0.7, imagined: 3, known: 25, lead: 0.15, most: 0.99 };
/** The chance, at each vote, of lapsing and of coming back. */
const SWITCH = { lapse: 0.0012, back: 0.01 };
/** Evidence, in nats, that a worker is better than chance, before they can be said to have fallen to it. */
const EARNED = 15;
/** Evidence for an alert. A false one needs odds of about e^-this at each vote. */
const ALARM = { degraded: 22, recovered: 10 };
/** No vote counts for more than it would against voters who are right this often, since they err together. */
const MOST_SURE = 0.93;
/** A task is taken not to be of a sort that has less chance than this. */
const LEAST_LIKELY = 0.002;

/** Room for the chance of each sort together with the vote in hand. */
let joint = new Float64Array(0);

/** A run of a worker's judged votes: its first task, and the numbers of its first and last votes. */
export interface Run {
  task: string;
  first: number;
  last: number;
  /** The mean chance that a vote of the run is right, by the other voters. */
  agreement: number;
}

const STORED = [
  'votes',
  'lapse',
  'degraded',
  'recent',
  'credit',
  'evidence',
  'runFirst',
  'runAgreement',
] as const;

export type SavedDrift = [cells: (number | null)[], runTask: string, usual: number[]];

class DriftColumns {
  votes = new Int32Array(0);
  /** The chance that the worker is guessing. */
  lapse = new Float64Array(0);
  degraded = new Uint8Array(0);
  /** The recent mean chance that a vote is right, by the other voters. */
  recent = new Float64Array(0);
  /** Evidence of being better than chance, up to `EARNED`. */
  credit = new Float64Array(0);
  /** Evidence that `degraded` is out of date, and the run over which it has gathered. */
  evidence = new Float64Array(0);
  runFirst = new Int32Array(0);
  runAgreement = new Float64Array(0);
}

/**
 * Follows each worker's votes in order. They are taken to be either as accurate as usual or guessing. A two-state
 * filter gives the chance that they are guessing now, which weighs their votes; Page's CUSUM of the same likelihood
 * ratio, which needs far more evidence, raises the alerts. What is usual is kept by sort of task, so that a run of
 * tasks of a class that the worker has always found hard is no change in them.
 */
export class Drift {
  readonly columns = new DriftColumns();
  readonly #runTasks: string[] = [];
  /** For each sort in turn, the right votes and all votes, by online EM over those that were not guesses. */
  readonly #usual = new Ragged();

  grow(workers: number): void {
    while (this.#runTasks.length < workers) this.#runTasks.push('');
    if (workers > this.columns.votes.length) growColumns(this.columns, workers);
  }

  /** The accuracy over all sorts while not guessing. */
  usualOf(worker: number): number {
    const sums = [0, 0];
    this.#usual.read(worker).forEach((count, at) => (sums[at % 2] += count));
    return sums[0] / sums[1];
  }

  /** Takes the worker's next vote. Returns the run that changed `degraded`, if one did. */
  follow(worker: number, judgement: Judgement, task: string): Run | undefined {
    const { agreement, chance, sorts, ownSort } = judgement;
    const { votes, lapse, degraded, recent, credit } = this.columns;
    votes[worker] += 1;
    recent[worker] += (agreement - recent[worker]) / Math.min(votes[worker], MEMORY.recent);
    if (this.#usual.lengthOf(worker) !== 2 * sorts.length) this.#usual.resize(worker, 2 * sorts.length);
    const start = this.#usual.startOf(worker);
    const usual = this.#usual.values;
    if (joint.length < sorts.length) joint = new Float64Array(sorts.length);
    const skilled = chance + USUAL.lead;
    const perWrongAnswer = chance / (1 - chance);
    let ifRight = 0;
    let likelihood = 0;
    let known = 0;
    let lead = 0;
    for (let sort = 0, at = start; sort < sorts.length; sort++, at += 2) {
      const right = usual[at];
      const seen = usual[at + 1];
      lead += right - seen * skilled;
      joint[sort] = 0;
      if (sorts[sort] < LEAST_LIKELY && sort !== ownSort) continue;
      const accuracy = Math.min(USUAL.most, (right + USUAL.imagined * USUAL.start) / (seen + USUAL.imagined));
      let both = (sort === ownSort ? sorts[sort] - agreement : sorts[sort]) * (1 - accuracy) * perWrongAnswer;
      if (sort === ownSort) both += ifRight = agreement * accuracy;
      likelihood += joint[sort] = both;
      if (seen >= USUAL.known && right > seen * skilled) known += sorts[sort];
    }
    /** The vote's likelihood if usual, over that if guessing. */
    const ratio = (MOST_SURE * likelihood) / chance + 1 - MOST_SURE;
    let run: Run | undefined;
    if (credit[worker] < EARNED) credit[worker] = Math.max(0, credit[worker] + Math.log(ratio));
    else if (known > 0.5 && (degraded[worker] || lead > 0)) run = this.#watch(worker, ratio, agreement, task);
    const attentive = known <= 0.5 ? 1 : degraded[worker] ? 0 : 1 - lapse[worker];
    const scale = attentive / likelihood;
    for (let sort = 0, at = start; sort < sorts.length; sort++, at += 2) {
      if (joint[sort] === 0) continue;
      const share = joint[sort] * scale;
      const kept = usual[at + 1] < MEMORY.usual ? 1 : 1 - share * (1 / MEMORY.usual);
      usual[at] = kept * usual[at] + (sort === ownSort ? ifRight * scale : 0);
      usual[at + 1] = kept * usual[at + 1] + share;
    }
    return run;
  }

  /** The worker must earn a record anew before they are watched. With `forget`, from nothing. */
  distrust(worker: number, forget: boolean): void {
    const { degraded, credit, evidence, lapse } = this.columns;
    if (degraded[worker]) return;
    credit[worker] = evidence[worker] = lapse[worker] = 0;
    if (forget) this.#usual.clear(worker);
  }

  clear(worker: number): void {
    clearRow(this.columns, worker);
    this.#runTasks[worker] = '';
    this.#usual.clear(worker);
  }

  save(worker: number): SavedDrift {
    return [saveRow(this.columns, STORED, worker), this.#runTasks[worker], this.#usual.read(worker)];
  }

  load(worker: number, [cells, runTask, usual]: SavedDrift): void {
    loadRow(this.columns, STORED, worker, cells);
    this.#runTasks[worker] = runTask;
    this.#usual.write(worker, usual);
  }

  #watch(worker: number, ratio: number, agreement: number, task: string): Run | undefined {
    const { votes, lapse, degraded, evidence, runFirst, runAgreement } = this.columns;
    const before = lapse[worker] * (1 - SWITCH.back) + (1 - lapse[worker]) * SWITCH.lapse;
    lapse[worker] = before / (before + (1 - before) * ratio);
    const against = degraded[worker] ? ratio : 1 / ratio;
    if (evidence[worker] === 0) {
      if (against <= 1) return undefined;
      this.#runTasks[worker] = task;
      runFirst[worker] = votes[worker];
      runAgreement[worker] = 0;
    }
    runAgreement[worker] += (agreement - runAgreement[worker]) / (votes[worker] - runFirst[worker] + 1);
    evidence[worker] = Math.max(0, evidence[worker] + log(against));
    if (evidence[worker] < (degraded[worker] ? ALARM.recovered : ALARM.degraded)) return undefined;
    degraded[worker] = 1 - degraded[worker];
    evidence[worker] = 0;
    const first = runFirst[worker];
    return { task: this.#runTasks[worker], first, last: votes[worker], agreement: runAgreement[worker] };
  }
}
