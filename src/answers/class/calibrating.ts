// What known answers say of the crowd. Gold alone decides the class, and gold and audits together decide all else.
import { SLICE, type Work } from '../../messages/work.js';
import { calibrate, type Calibration } from '../../quality/classes/calibration.js';
import { Corrector, type Correction, type Known, type Seen } from '../../quality/correction/correction.js';
import { Doubt } from '../../quality/correction/doubt.js';
import { fit } from '../../quality/correction/fit.js';
import { Census, isMistakes, selectionOf } from '../../quality/correction/selection.js';
import type { Answer } from '../evidence.js';
import type { Calibrated, Host, KnownTasks } from '../kind.js';

/** A class changes only on what is hard to mistake, so that fit may hardly flatten the crowd's word. */
const WIDTHS = {
  class: { s: 0.05, t: 0.05, b: 0.1, M: 0.55, u: 0.75 },
  confidence: { s: 0.6, t: 0.5, b: 0.1, M: 0.8, u: 0.6 },
};
/** Known answers on tasks with votes, below which nothing is corrected. */
const LEAST_KNOWN = 5;
/** The latest of each source that are fitted: at most, and at least however many classes and votes they hold. */
const FITTED = { most: 3000, least: 100, cells: 48_000, votes: 60_000 };

/** As it is stored. */
export interface Corrections {
  /** For the class, and for the confidence. */
  byGold?: Correction;
  byAll?: Correction;
  /** Once there are audits enough. */
  sets?: Calibration;
}

/** Unless the gold is `anew`, what it said `before` stands, so that an audit cannot move a class by its timing either. */
export function* calibrating<B extends Seen>(
  known: KnownTasks<B>,
  before: Corrections | undefined,
  { settings, classes }: Host,
): Work<Calibrated<B> | undefined> {
  if (classes.names.length < 2) return undefined;
  const given = yield* latest(known.gold);
  const gold = isMistakes(given) ? [] : given;
  const audits = yield* latest(known.audits);
  const census = new Census();
  for (const { crowd } of gold.length > 0 ? known.sample : []) {
    census.add(crowd);
    if (census.tasks % SLICE === 0) yield;
  }

  // Majority vote is the baseline, so gold leaves its labels alone.
  const isMoved = gold.length >= LEAST_KNOWN && settings.model !== 'majority';
  let byGold = known.isGoldAnew ? undefined : before?.byGold;
  if (known.isGoldAnew && isMoved)
    byGold = (yield* fit(gold, selectionOf(gold, census, true), [], WIDTHS.class)).correction;
  const sets = conformal(audits, byGold, settings.setCoverage);
  // An audit may name a class that nobody has voted for, of which the crowd's probabilities say nothing.
  const usable = sets ? audits.filter(({ truth }) => truth >= 0) : [];
  const count = gold.length + usable.length;
  if (count < LEAST_KNOWN) return (sets ?? byGold) && { saved: { sets, byGold }, known: 0 };
  const all = yield* fit(gold, selectionOf(gold, census, false), usable, WIDTHS.confidence);
  const saved: Corrections = { sets, byGold, byAll: (sets ?? byGold) && all.correction };
  return { saved, known: count, checker: new Doubt(all, classes.names.length) };
}

/** From probabilities that no audit has touched, or the sets would flatter themselves. */
function conformal(
  audits: Known[],
  byGold: Correction | undefined,
  coverage: number,
): Calibration | undefined {
  const corrector = byGold && new Corrector(byGold);
  const scored = audits.map((audit) => {
    const posterior = audit.crowd.slice();
    corrector?.correct(audit, posterior);
    return { posterior, truth: audit.truth };
  });
  return calibrate(scored, coverage);
}

/** Copies them, since each belief lasts only until the next. */
function* latest(tasks: Iterable<[Seen, Answer]>): Work<Known[]> {
  const known: Known[] = [];
  let held = 0;
  for (const [{ crowd, batch }, { code }] of tasks) {
    const { votes } = batch;
    const [worker, given, weight] = [
      batch.worker.slice(0, votes),
      batch.given.slice(0, votes),
      batch.weight.slice(0, votes),
    ];
    const count = known.push({ crowd: crowd.slice(), batch: { votes, worker, given, weight }, truth: code });
    const isFull = (held += votes) >= FITTED.votes || count * crowd.length >= FITTED.cells;
    if (count >= (isFull ? FITTED.least : FITTED.most)) break;
    if (count % SLICE === 0) yield;
  }
  return known;
}
