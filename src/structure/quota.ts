// A bound on how many tasks are labelled with a class. It has the form of posterior regularisation, one tilt for all tasks,
// but counts labels and not chances. A crowd's chances are cautious, and give a rare class far more than its labels do: a
// bound on their sum would move labels that already keep it, and leave the class with almost none.
import { clamp, greatest } from '../maths/numbers.js';
import { tilted, type Bound } from './projection.js';

const TURNS = 12;
/** How far a tilt goes past the last task that it has to move, at most. */
const PAST = 0.05;

/** The least tilt for each bound. `beliefs` may move, and `fixed` only count. Tasks that are believed alike move together. */
export function quotaTilts(
  beliefs: readonly number[][],
  fixed: readonly number[][],
  bounds: readonly Bound[],
  cap: number,
): number[] {
  const tilts = bounds.map(() => 0);
  for (let turn = 0, hasMoved = true; hasMoved && turn < (bounds.length > 1 ? TURNS : 1); turn++) {
    hasMoved = false;
    for (const [at, bound] of bounds.entries()) {
      const before = tilts[at];
      tilts[at] = 0;
      const leads = Float64Array.from(beliefs, (belief) =>
        leadOf(tilted(belief, bounds, tilts), bound.class),
      );
      const known = labelled(fixed, bound.class);
      const [least, most] = [Math.ceil(bound.least - 1e-9) - known, Math.floor(bound.most + 1e-9) - known];
      const lower = drop(leads.sort(), most);
      const tilt = lower > 0 ? -lower : drop(leads.map((lead) => -lead).reverse(), leads.length - least);
      tilts[at] = clamp(tilt, -cap, cap);
      hasMoved ||= Math.abs(tilts[at] - before) > 1e-6;
    }
  }
  return tilts;
}

export function labelled(beliefs: readonly number[][], of: number): number {
  return beliefs.reduce((count, belief) => count + Number(greatest(belief) === of), 0);
}

/** In nats, over the likeliest other class. */
function leadOf(belief: readonly number[], of: number): number {
  return Math.log(
    belief[of] / belief.reduce((most, chance, c) => (c === of ? most : Math.max(most, chance)), 0),
  );
}

/** What has to be taken from the leads, which rise, so that no more than `most` are left at 0 or above. */
function drop(leads: Float64Array, most: number): number {
  const last = leads[leads.length - 1 - Math.max(0, most)];
  if (last === undefined || last < 0) return 0;
  const next = leads.find((lead) => lead > last + 1e-9) ?? Infinity;
  return last + Math.min(PAST, (next - last) / 2);
}
