import { greatest, sumOf, zeros } from '../../maths/numbers.js';

/** The cells of a classes x answers table that a worker has shown. The diagonal comes first, so cell c is (c, c). */
export class Cells {
  readonly truth: number[] = [];
  readonly answer: number[] = [];

  constructor(readonly classes: number) {
    for (let c = 0; c < classes; c++) this.#push(c, c);
  }

  /** Those off the diagonal come in the order of their answers, and then of their classes. Returns the cell. */
  add(truth: number, answer: number): number {
    return truth === answer ? truth : this.#push(truth, answer);
  }

  /** -1 for one that was not shown. */
  find(truth: number, answer: number): number {
    if (truth === answer) return truth;
    for (let from = this.classes, to = this.truth.length; from < to;) {
      const middle = (from + to) >> 1;
      const order = this.answer[middle] - answer || this.truth[middle] - truth;
      if (order === 0) return middle;
      if (order < 0) from = middle + 1;
      else to = middle;
    }
    return -1;
  }

  #push(truth: number, answer: number): number {
    this.answer.push(answer);
    return this.truth.push(truth) - 1;
  }
}

/**
 * A confusion matrix that takes the room of the classes, and not of their square. The chance of answer z to a task
 * of class c is spread[c] habit[z], plus the `extra` of that cell if it was shown.
 */
export interface Confusion {
  cells: Cells;
  extra: number[];
  spread: number[];
  /** It sums to 1. */
  habit: number[];
  /** For each row, the evidence behind it. */
  rowEvidence: number[];
}

export function chanceIn({ cells, extra, spread, habit }: Confusion, truth: number, answer: number): number {
  const cell = cells.find(truth, answer);
  return spread[truth] * habit[answer] + (cell < 0 ? 0 : extra[cell]);
}

/** The whole matrix, with the true classes as rows. */
export function matrixOf({ cells, extra, spread, habit }: Confusion): number[][] {
  const rows = spread.map((part) => habit.map((share) => part * share));
  extra.forEach((chance, cell) => (rows[cells.truth[cell]][cells.answer[cell]] += chance));
  return rows;
}

/** For each class, the answer that is most often given to it. */
export function likeliestAnswers({ cells, extra, spread, habit }: Confusion): number[] {
  const favourite = greatest(habit);
  const answers: number[] = [];
  const chances = zeros(cells.classes);
  for (let c = 0; c < cells.classes; c++) {
    answers.push(favourite);
    chances[c] = spread[c] * habit[favourite];
  }
  for (let cell = 0; cell < extra.length; cell++) {
    const c = cells.truth[cell];
    const chance = spread[c] * habit[cells.answer[cell]] + extra[cell];
    if (chance <= chances[c]) continue;
    chances[c] = chance;
    answers[c] = cells.answer[cell];
  }
  return answers;
}

/** For a row p and the mean m of all rows, sums over the answers. */
export interface RowMoments {
  /** Of p^2. */
  squares: number[];
  /** Of (p - m)^2. */
  distance: number[];
  /** Of p (p - m), and of p (p - m)^2. */
  first: number[];
  second: number[];
}

/** Each sum is that of the row's habitual part, which has a closed form, corrected in the cells that hold more. */
export function rowMoments({ cells, extra, spread, habit }: Confusion): RowMoments {
  const { classes } = cells;
  const meanSpread = sumOf(spread) / classes;
  const mean = zeros(classes);
  for (let z = 0; z < classes; z++) mean[z] = meanSpread * habit[z];
  for (let cell = 0; cell < extra.length; cell++) mean[cells.answer[cell]] += extra[cell] / classes;
  let [hh, hm, mm, hhh, hhm, hmm] = [0, 0, 0, 0, 0, 0];
  for (let z = 0; z < classes; z++) {
    const h = habit[z];
    const m = mean[z];
    hh += h * h;
    hm += h * m;
    mm += m * m;
    hhh += h * h * h;
    hhm += h * h * m;
    hmm += h * m * m;
  }
  const [squares, distance, first, second] = [zeros(classes), zeros(classes), zeros(classes), zeros(classes)];
  for (let c = 0; c < classes; c++) {
    const s = spread[c];
    squares[c] = s * s * hh;
    distance[c] = s * (s * hh - 2 * hm) + mm;
    first[c] = s * (s * hh - hm);
    second[c] = s * (s * (s * hhh - 2 * hhm) + hmm);
  }
  for (let cell = 0; cell < extra.length; cell++) {
    const c = cells.truth[cell];
    const m = mean[cells.answer[cell]];
    const habitual = spread[c] * habit[cells.answer[cell]];
    const p = habitual + extra[cell];
    squares[c] += p * p - habitual * habitual;
    distance[c] += (p - m) ** 2 - (habitual - m) ** 2;
    first[c] += p * (p - m) - habitual * (habitual - m);
    second[c] += p * (p - m) ** 2 - habitual * (habitual - m) ** 2;
  }
  return { squares, distance, first, second };
}
