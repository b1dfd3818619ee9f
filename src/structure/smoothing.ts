// Forward and backward over a stretch of a chain, for the one task in its middle, whose own votes are left out.
import { normalised } from '../maths/chances.js';
import { zeros } from '../maths/numbers.js';
import type { Transitions } from './transitions.js';

/** A task on one side of the middle, and the transitions between it and the next one inwards. */
export interface Step {
  likelihood: number[];
  transitions: Transitions;
}

/** The log evidence for each class of the middle task. Both lists begin beside it. */
export function chainField(before: readonly Step[], after: readonly Step[], shares: number[]): number[] {
  const classes = shares.length;
  const [forward, backward, room] = [shares.slice(), zeros(classes).fill(1), zeros(classes)];
  for (let n = before.length - 1; n >= 0; n--) {
    for (let c = 0; c < classes; c++) room[c] = forward[c] * before[n].likelihood[c];
    before[n].transitions.forward(normalised(room), forward);
  }
  for (let n = after.length - 1; n >= 0; n--) {
    for (let c = 0; c < classes; c++) room[c] = backward[c] * after[n].likelihood[c];
    after[n].transitions.backward(normalised(room), backward);
  }
  for (let c = 0; c < classes; c++) room[c] = Math.log((forward[c] * backward[c]) / shares[c]);
  return room;
}
