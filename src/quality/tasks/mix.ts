import { zeros } from '../../maths/numbers.js';

/** Answers are told apart by their codes, in this many buckets. */
const BUCKETS = 32;
/** Tasks in the recent mix: this share of all so far, up to `most`. The usual mix remembers `usual`. */
const MEMORY = { share: 0.2, most: 64, usual: 100_000 };
/** The least squared distance between the two that is a shift: in all, and times the recent memory, where chance gives .5. */
const SHIFT = { distance: 0.05, overChance: 1.1 };
/** The share of one answer in a stream that is sorted by them. */
const SORTED = 0.98;
/** Of a run of tasks that one worker alone brings, one in this many counts, so that no one worker makes the mix. */
const LONE = 16;

/** In place of a worker, for a task whose new votes are those of more than one. */
export const SEVERAL = -1;

/**
 * The shares of the answers that are arriving, lately and usually. Where they differ, the stream is no random sample
 * of the job: it is sorted, or run a class or a batch at a time. Its fields are stored as they are.
 */
export class Mix {
  tasks = 0;
  recent = zeros(0);
  usual = zeros(0);
  marked = zeros(0);
  /** The worker who brought the last task, and how many before it they brought. */
  worker = SEVERAL;
  run = 0;

  /** Takes the commonest answer among a task's new votes. */
  add(code: number, worker: number): void {
    this.run = worker === this.worker && worker !== SEVERAL ? this.run + 1 : 0;
    this.worker = worker;
    if (this.run % LONE !== 0) return;
    const { recent, usual } = this;
    const bucket = Math.abs(Math.round(code)) % BUCKETS;
    while (recent.length <= bucket) usual[recent.push(0) - 1] = 0;
    this.tasks += 1;
    const ofRecent = 1 / this.#memory();
    const ofUsual = 1 / Math.min(this.tasks, MEMORY.usual);
    for (let at = 0; at < recent.length; at++) {
      const seen = at === bucket ? 1 : 0;
      recent[at] += ofRecent * (seen - recent[at]);
      usual[at] += ofUsual * (seen - usual[at]);
    }
  }

  isShifted(): boolean {
    let distance = 0;
    for (let at = 0; at < this.recent.length; at++) distance += (this.recent[at] - this.usual[at]) ** 2;
    return distance > Math.max(SHIFT.distance, SHIFT.overChance / this.#memory());
  }

  /** Whether the votes are coming an answer at a time. Then tasks lack their other votes, and all voters seem to err alike. */
  isSortedByAnswer(): boolean {
    return this.isShifted() && this.recent.some((share) => share > SORTED);
  }

  /** How far the usual mix has moved since `mark`: the most that the root of a share has, so that a rare answer counts. */
  movement(): number {
    const moved = (share: number, at: number): number =>
      Math.abs(Math.sqrt(share) - Math.sqrt(this.marked[at] ?? 0));
    return Math.max(0, ...this.usual.map(moved));
  }

  mark(): void {
    this.marked = this.usual.slice();
  }

  #memory(): number {
    return Math.max(1, Math.min(MEMORY.share * this.tasks, MEMORY.most));
  }
}
