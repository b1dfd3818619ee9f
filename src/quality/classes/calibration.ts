import { temper } from '../../maths/chances.js';
import { greatest } from '../../maths/numbers.js';

/** Audits below which nothing is corrected. */
const LEAST_AUDITS = 20;
/** The deviation of the prior on the log of the power, which keeps a few lucky audits from sharpening everything. */
const POWER_DEVIATION = 0.4;
/** Some audits are simply wrong, or name a class that nobody has voted for. No single one may dominate the fit. */
const LEAST_PROBABILITY = 1e-4;
/** How far a label's class is kept ahead of one that audits favour. */
const AHEAD = 1.01;

/** What audits say of which classes are plausible. */
export interface Calibration {
  /** Probabilities are first raised to this power (temperature scaling). */
  power: number;
  /** A class at least this probable is plausible. */
  threshold: number;
}

export interface Audit {
  posterior: Float64Array;
  /** The true class, or -1 if the project does not know it. */
  truth: number;
}

/** Split conformal prediction: a set holds the truth at the rate `coverage` if the audits are a random sample. */
export function calibrate(audits: Audit[], coverage: number): Calibration | undefined {
  const rank = Math.ceil((audits.length + 1) * coverage - 1e-9);
  if (audits.length < Math.max(LEAST_AUDITS, rank)) return undefined;
  const scratch = new Float64Array(audits[0].posterior.length);
  const truthAt = (power: number): number[] =>
    audits.map(({ posterior, truth }) => {
      scratch.set(posterior);
      temper(scratch, power);
      return truth < 0 ? 0 : scratch[truth];
    });
  const loss = (logPower: number): number =>
    truthAt(Math.exp(logPower)).reduce(
      (sum, probability) => sum - Math.log(probability + LEAST_PROBABILITY),
      (logPower / POWER_DEVIATION) ** 2 / 2,
    );
  const power = Math.exp(minimiser(loss, -3, 1.2));
  return { power, threshold: truthAt(power).sort((a, b) => b - a)[rank - 1] };
}

/** How many of the likeliest classes it takes to hold the conformal set, which is chosen by `tempered`. */
export function conformalCount(
  posterior: Float64Array,
  tempered: Float64Array,
  { threshold }: Calibration,
): number {
  // Where labels are nearly always right the threshold is high, and would rule out a class that is a close second.
  let least = posterior[greatest(posterior)] / 2;
  for (let c = 0; c < posterior.length; c++)
    if (tempered[c] >= threshold) least = Math.min(least, posterior[c]);
  let count = 0;
  for (const probability of posterior) if (probability >= least) count += 1;
  return count;
}

/** Audits change no class. Those that they would put ahead of `lead` share their excess with it, and stay just behind. */
export function keepAhead(posterior: Float64Array, lead: number): void {
  if (greatest(posterior) === lead) return;
  const rivals = [...posterior.keys()].filter((c) => c !== lead && AHEAD * posterior[c] > posterior[lead]);
  let [mass, shares] = [posterior[lead], AHEAD];
  const pooled = rivals
    .sort((a, b) => posterior[b] - posterior[a])
    .filter((c) => {
      if (posterior[c] <= mass / shares) return false;
      [mass, shares] = [mass + posterior[c], shares + 1];
      return true;
    });
  for (const c of pooled) posterior[c] = mass / shares;
  posterior[lead] = (AHEAD * mass) / shares;
}

/** Without audits, the plausible classes are the fewest whose probabilities reach `coverage`. */
export function plausibleCount(posterior: Float64Array, coverage: number): number {
  let count = 0;
  for (let c = 0; c < posterior.length; c++) if (posterior[c] >= coverage) return 1;
  // Classes of equal probability come in together.
  for (let mass = 0, last = Infinity; mass < coverage && count < posterior.length;) {
    let next = 0;
    for (let c = 0; c < posterior.length; c++)
      if (posterior[c] < last && posterior[c] > next) next = posterior[c];
    for (let c = 0; c < posterior.length; c++) {
      if (posterior[c] !== next) continue;
      count += 1;
      mass += next;
    }
    if ((last = next) === 0) break;
  }
  return count;
}

/** Ternary search. */
function minimiser(loss: (at: number) => number, from: number, to: number): number {
  while (to - from > 0.01) {
    const third = (to - from) / 3;
    if (loss(from + third) < loss(to - third)) to -= third;
    else from += third;
  }
  return (from + to) / 2;
}
