import { grown } from '../../columns/columns.js';
import type { Batch } from '../batch.js';
import type { ModelState } from '../model.js';

/** Classes that are tracked for each answer. It is part of the state's format. */
export const SLOTS = 12;
/** Votes that are remembered, for each class. */
const MEMORY = 500;
/** A pair counts for what it has beyond what guessing would give it, less this many votes. */
const DISCOUNT = 1;
/** Imagined mistakes on each class and of each answer, all of them guesses. */
const IMAGINED = 4;
const LEAST_GUESSED = 0.05;

/**
 * How the crowd goes wrong. For each answer, it counts the few classes that the answer is most often wrongly given to
 * (Misra and Gries, 1982), and so takes the room of the classes and not of their square. A mistake is a vote against
 * a clear majority or against gold. Judged by q, which it shapes, it would drift until classes had swapped their names.
 */
export class Confusions {
  /** answers x `SLOTS`: a class c, and M[c][answer], the share of the mistakes on c that are this answer. */
  classes = new Float32Array(0);
  shares = new Float64Array(0);
  /** g: for each answer, its share of the mistakes, as far as no pair explains them. */
  guesses = new Float64Array(0);
  #counts = new Float32Array(0);
  /** The votes that were counted; and then for each class, the mistakes on it and those that gave it. */
  #totals = new Float32Array(1);
  #size = 0;

  grow(classes: number): void {
    this.#size = classes;
    if (classes <= this.guesses.length) return;
    this.guesses = grown(this.guesses, classes);
    const room = this.guesses.length;
    this.#totals = grown(this.#totals, 1 + 2 * room);
    [this.classes, this.#counts] = [grown(this.classes, SLOTS * room), grown(this.#counts, SLOTS * room)];
    this.shares = new Float64Array(this.classes.length);
  }

  /** `population` is the project's votes, so that a replayed vote does not count twice. */
  count(batch: Batch, population: number): void {
    const room = Math.max(0, Math.min(MEMORY * this.#size, population) - batch.votes);
    const kept = this.#totals[0] > room ? room / this.#totals[0] : 1;
    for (let at = 0; at < SLOTS * this.#size; at++) this.#counts[at] *= kept;
    for (let at = 0; at <= 2 * this.#size; at++) this.#totals[at] *= kept;
    this.#totals[0] += batch.votes;
    const tally = new Float64Array(this.#size);
    for (let task = 0; task < batch.tasks; task++) {
      const truth = clearClass(batch, task, tally);
      for (let vote = batch.start[task]; truth >= 0 && vote < batch.start[task + 1]; vote++) {
        if (batch.given[vote] !== truth) this.#add(truth, batch.given[vote], batch.weight[vote]);
      }
    }
  }

  /** Brings `shares` and `guesses` up to date. */
  refresh(): void {
    const totals = this.#totals;
    let mistakes = 0;
    for (let c = 0; c < this.#size; c++) mistakes += totals[1 + 2 * c] + IMAGINED;
    for (let answer = 0; answer < this.#size; answer++) {
      const given = totals[2 + 2 * answer] + IMAGINED;
      let guessed = given;
      for (let at = SLOTS * answer; at < SLOTS * (answer + 1); at++) {
        const onClass = totals[1 + 2 * this.classes[at]];
        const beyond = Math.max(0, this.#counts[at] - DISCOUNT - (onClass * given) / mistakes);
        this.shares[at] = beyond / (onClass + IMAGINED);
        guessed -= beyond;
      }
      this.guesses[answer] = Math.max(guessed, LEAST_GUESSED * given) / mistakes;
    }
  }

  save(): ModelState {
    const slots = SLOTS * this.#size;
    return [
      this.#totals.slice(0, 1 + 2 * this.#size),
      this.classes.slice(0, slots),
      this.#counts.slice(0, slots),
    ];
  }

  load([totals = [], classes = [], counts = []]: ArrayLike<number>[]): void {
    this.#totals.fill(0).set(totals);
    this.classes.fill(0).set(classes);
    this.#counts.fill(0).set(counts);
  }

  #add(truth: number, answer: number, mass: number): void {
    const counts = this.#counts;
    this.#totals[1 + 2 * truth] += mass;
    this.#totals[2 + 2 * answer] += mass;
    let least = SLOTS * answer;
    for (let at = SLOTS * answer; at < SLOTS * (answer + 1); at++) {
      if (counts[at] > 0 && this.classes[at] === truth) return void (counts[at] += mass);
      if (counts[at] < counts[least]) least = at;
    }
    const taken = Math.min(mass, counts[least]);
    for (let at = SLOTS * answer; at < SLOTS * (answer + 1); at++) counts[at] -= taken;
    if (mass === taken) return;
    this.classes[least] = truth;
    counts[least] = mass - taken;
  }
}

/** The class that gold gives a task, or that leads on more than one vote; or else -1. `tally` is zeros, and is left so. */
function clearClass(
  { classes, start, given, weight, known }: Batch,
  task: number,
  tally: Float64Array,
): number {
  const row = known.subarray(task * classes, (task + 1) * classes);
  if (row[0] === 0 || row[1] === 0) return row.findIndex((factor) => factor > 0);
  for (let vote = start[task]; vote < start[task + 1]; vote++) tally[given[vote]] += weight[vote];
  let [leader, most] = [-1, 1];
  for (let vote = start[task]; vote < start[task + 1]; vote++) {
    const votes = tally[given[vote]];
    if (votes >= most) [leader, most] = [votes > most ? given[vote] : -1, votes];
    tally[given[vote]] = 0;
  }
  return leader;
}
