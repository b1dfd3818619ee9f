// Forward and backward over a lattice (Traganitis and Giannakis, for a sequential ensemble), in time that is linear in its states.
import { exp } from '../../../maths/exp.js';
import { zeros } from '../../../maths/numbers.js';
import type { Candidate } from '../marks.js';
import { BEGIN, END, KEEP, MOVES, NEXT, STAY, type Lattice } from './lattice.js';

/** No option is taken to be less likely than e^this times the best, so that no sum can vanish. */
const FLOOR = -60;
/** Spans with less chance than this are not listed. */
const LEAST_LIKELY = 0.002;

/** Logs of the factors of a true path. */
export interface Scores {
  /** By stretch and move. */
  moves: number[];
  /** By state: for being in it, and for beginning a span in it. */
  states: number[];
  entries: number[];
}

/** q, laid out as `Scores`. */
export interface Chances extends Scores {
  /** By state: the chance that a span that is in it goes on into the next stretch. */
  onward: number[];
}

export function chancesOf({ size, first, classes, next }: Lattice, scores: Scores): Chances {
  const [moves, states, entries] = [scores.moves.slice(), scores.states.slice(), scores.entries.map(exp)];
  const [forward, backward, onward] = [zeros(classes.length), zeros(classes.length), zeros(classes.length)];
  /** By stretch: the forward chances of coming to it from no span, and from one. */
  const [fromOut, fromIn] = [[1], [0]];
  for (let stretch = 0, at = 0; stretch < size; stretch++, at += MOVES) {
    const [out, to] = [first[stretch], first[stretch + 1]];
    exponentiate(moves, at, at + MOVES);
    exponentiate(states, out, to);
    const beginning = fromOut[stretch] * moves[at + BEGIN] + fromIn[stretch] * moves[at + NEXT];
    forward[out] = (fromOut[stretch] * moves[at + STAY] + fromIn[stretch] * moves[at + END]) * states[out];
    let inside = 0;
    // A state holds what the one before it handed on.
    for (let state = out + 1; state < to; state++)
      inside += forward[state] =
        (forward[state] * moves[at + KEEP] + beginning * entries[state]) * states[state];
    const total = inside + forward[out];
    for (let state = out; state < to; state++) {
      states[state] /= total;
      forward[state] /= total;
      if (next[state] >= 0) forward[next[state]] = forward[state];
    }
    fromOut.push(forward[out]);
    fromIn.push(inside / total);
  }
  // What lies ahead of no span, of a span that ends here, and for each unit of a state in which it goes on.
  let [ifOut, ifEnded, keeping] = [1, 1, 0];
  for (let stretch = size - 1, at = MOVES * stretch; stretch >= 0; stretch--, at -= MOVES) {
    const out = first[stretch];
    const beginning = fromOut[stretch] * moves[at + BEGIN] + fromIn[stretch] * moves[at + NEXT];
    const stop = states[out] * ifOut;
    let [start, kept] = [0, 0];
    states[out] = forward[out] * ifOut;
    for (let state = out + 1; state < first[stretch + 1]; state++) {
      const ifKept = next[state] < 0 ? 0 : keeping * backward[next[state]];
      onward[state] = ifKept / (ifEnded + ifKept);
      backward[state] = states[state] * (ifEnded + ifKept);
      start += entries[state] * backward[state];
      entries[state] *= beginning * backward[state];
      states[state] = forward[state] * (ifEnded + ifKept);
      kept += states[state] - entries[state];
    }
    ifOut = moves[at + STAY] * stop + moves[at + BEGIN] * start;
    ifEnded = moves[at + END] * stop + moves[at + NEXT] * start;
    keeping = moves[at + KEEP];
    moves[at + STAY] *= fromOut[stretch] * stop;
    moves[at + BEGIN] *= fromOut[stretch] * start;
    moves[at + END] *= fromIn[stretch] * stop;
    moves[at + NEXT] *= fromIn[stretch] * start;
    moves[at + KEEP] = Math.max(0, kept);
    entries[out] = 0;
  }
  return { moves, states, entries, onward };
}

/** A span that the chain may hold: its stretches, and the mean chance that one of its tokens is in any span. */
export interface Reading extends Candidate {
  from: number;
  to: number;
  cover: number;
}

/** In order of their starts. */
export function readingsOf(
  { size, cuts, first, classes, next }: Lattice,
  { states, entries, onward }: Chances,
): Reading[] {
  const readings: Reading[] = [];
  for (let from = 0; from < size; from++) {
    for (let begun = first[from] + 1; begun < first[from + 1]; begun++) {
      let covered = 0;
      for (
        let to = from + 1, state = begun, left = entries[begun];
        left >= LEAST_LIKELY;
        to++, state = next[state]
      ) {
        const [start, end, chance] = [cuts[from], cuts[to], left * (1 - onward[state])];
        covered += (1 - states[first[to - 1]]) * (end - cuts[to - 1]);
        left *= onward[state];
        if (chance >= LEAST_LIKELY)
          readings.push({ start, end, c: classes[begun], chance, from, to, cover: covered / (end - start) });
      }
    }
  }
  return readings;
}

function exponentiate(logs: number[], from: number, to: number): void {
  let most = logs[from];
  for (let at = from + 1; at < to; at++) if (logs[at] > most) most = logs[at];
  for (let at = from; at < to; at++) logs[at] = exp(Math.max(FLOOR, logs[at] - most));
}

/** The chance that it holds no span at all. */
export function noneIn({ size }: Lattice, { moves }: Chances): number {
  let none = 1;
  for (let at = 0; at < MOVES * size && none > 0; at += MOVES)
    none *= moves[at + STAY] / (moves[at + STAY] + moves[at + BEGIN] || 1);
  return none;
}
