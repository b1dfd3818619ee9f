import { grown } from '../columns/columns.js';

/**
 * Some tasks and their votes, in flat arrays that are reused. Task `i` has the votes from `start[i]` up to
 * `start[i + 1]`. Nothing here is ever tasks x workers.
 */
export class Batch {
  classes = 0;
  tasks = 0;
  votes = 0;
  start = new Int32Array(8);
  worker = new Int32Array(8);
  given = new Int32Array(8);
  /** The power to which a vote's likelihood is raised: 1 for a plain vote. */
  weight = new Float64Array(8);
  /** The caller's own number for each vote. Within a task they rise. */
  source = new Int32Array(8);
  /** tasks x classes: a likelihood from outside the model, such as gold's. All ones when nothing is known. */
  known = new Float64Array(8);

  clear(classes: number): void {
    this.classes = classes;
    this.tasks = 0;
    this.votes = 0;
  }

  /** Opens the next task, and returns where its row of `known` starts. */
  addTask(): number {
    const row = this.tasks * this.classes;
    this.tasks += 1;
    if (this.tasks >= this.start.length) this.start = grown(this.start, this.tasks + 1);
    if (row + this.classes > this.known.length) this.known = grown(this.known, row + this.classes);
    this.start[this.tasks] = this.votes;
    for (let c = 0; c < this.classes; c++) this.known[row + c] = 1;
    return row;
  }

  addVote(worker: number, given: number, weight: number, source = 0): void {
    const vote = this.votes++;
    if (vote === this.worker.length) {
      this.worker = grown(this.worker, this.votes);
      this.given = grown(this.given, this.votes);
      this.weight = grown(this.weight, this.votes);
      this.source = grown(this.source, this.votes);
    }
    this.worker[vote] = worker;
    this.given[vote] = given;
    this.weight[vote] = weight;
    this.source[vote] = source;
    this.start[this.tasks] = this.votes;
  }

  /** In a batch of one task, the vote that has this `source`. It must be there. */
  voteFrom(source: number): number {
    let vote = Math.min(source, this.votes - 1);
    while (this.source[vote] > source) vote--;
    return vote;
  }

  /** Takes back the last task's votes past `votes` in all. */
  trim(votes: number): void {
    if (this.votes > votes) this.start[this.tasks] = this.votes = votes;
  }

  /** A new batch of some of these tasks. */
  select(tasks: readonly number[]): Batch {
    const part = new Batch();
    part.clear(this.classes);
    for (const task of tasks) {
      const row = part.addTask();
      part.known.set(this.known.subarray(task * this.classes, (task + 1) * this.classes), row);
      for (let vote = this.start[task]; vote < this.start[task + 1]; vote++) {
        part.addVote(this.worker[vote], this.given[vote], this.weight[vote]);
      }
    }
    return part;
  }
}

/** The distinct workers of a batch, whose rows of parameters a step touches. */
export interface Voters {
  workers: number[];
  /** For each of `workers`, the summed weight of their votes in the batch. */
  votes: number[];
  /** For each vote, its worker's place in `workers`. */
  row: Int32Array;
}

/** By worker, their row in the last batch that had them. It is checked against `workers`, and so is never cleared. */
let rows = new Int32Array(0);

export function votersOf(batch: Batch): Voters {
  const voters: Voters = { workers: [], votes: [], row: new Int32Array(batch.votes) };
  for (let vote = 0; vote < batch.votes; vote++) {
    const worker = batch.worker[vote];
    if (worker >= rows.length) rows = grown(rows, worker + 1);
    let row = rows[worker];
    if (row >= voters.workers.length || voters.workers[row] !== worker) {
      row = voters.workers.push(worker) - 1;
      voters.votes.push(0);
      rows[worker] = row;
    }
    voters.row[vote] = row;
    voters.votes[row] += batch.weight[vote];
  }
  return voters;
}
