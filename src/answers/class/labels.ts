import { normalise, softmax, temper } from '../../maths/chances.js';
import { greatest } from '../../maths/numbers.js';
import type { Work } from '../../messages/work.js';
import type { Batch } from '../../model/batch.js';
import { FEW_CLASSES } from '../../model/model.js';
import {
  conformalCount,
  keepAhead,
  plausibleCount,
  type Calibration,
} from '../../quality/classes/calibration.js';
import { Corrector } from '../../quality/correction/correction.js';
import type { Evidence } from '../evidence.js';
import {
  UNIT,
  type Calibrated,
  type Host,
  type KnownTasks,
  type Label,
  type LabelFields,
  type Labels,
} from '../kind.js';
import { Costs } from '../parts/costs.js';
import { ClassBelief } from './belief.js';
import { calibrating, type Corrections } from './calibrating.js';
import type { ClassLearning } from './learning.js';
import { addTask } from './prior.js';
import { figuresOf, PLAUSIBLE, shareOf, sharesOf, TIE, withEvenTail } from './shares.js';

/** How far a class on which all voters agree is kept ahead of the next. */
const UNANIMOUS_LEAD = 1.2;

/** From a task's evidence to the probability of each class, and from those to a label. */
export class ClassLabels implements Labels<ClassBelief> {
  readonly #host: Host;
  readonly #learning: ClassLearning;
  readonly #costs: Costs;
  #corrections: Corrections | undefined = undefined;
  #byGold: Corrector | undefined = undefined;
  #byAll: Corrector | undefined = undefined;

  constructor(host: Host, learning: ClassLearning) {
    this.#host = host;
    this.#learning = learning;
    this.#costs = new Costs(host);
  }

  newBelief(): ClassBelief {
    return new ClassBelief();
  }

  infer(evidence: Evidence, out: ClassBelief): void {
    const { model } = this.#learning;
    const classes = this.#host.classes.names.length;
    if (out.posterior.length !== classes) {
      out.joint = new Float64Array(model.cells);
      out.marginal = new Float64Array(classes);
      out.crowd = new Float64Array(classes);
      out.posterior = new Float64Array(classes);
      out.tempered = new Float64Array(classes);
    }
    const { batch, joint, marginal, crowd, posterior } = out;
    batch.clear(classes);
    addTask(batch, evidence, this.#host, this.#learning.rules);
    model.infer(batch, joint);
    model.marginal(batch, joint, -1, marginal);
    for (let c = 0; c < classes; c++) crowd[c] = marginal[c];
    out.power = model.temper?.(batch, crowd) ?? 1;
    out.isGold = evidence.gold !== undefined;
    if (!out.isGold && batch.votes === evidence.votes) this.#keepUnanimous(batch, crowd);
    if (!out.isGold && evidence.terms.length > 0)
      for (const term of evidence.terms) for (const chances of [marginal, crowd]) weighTerm(chances, term);
    if (this.#byGold && !out.isGold) this.#byGold.correct(out, posterior);
    else for (let c = 0; c < classes; c++) posterior[c] = crowd[c];
    if (!this.#byGold) out.corrected = undefined;
    else if (out.corrected?.length === classes) out.corrected.set(posterior);
    else out.corrected = posterior.slice();
    if (evidence.ruling && !out.isGold)
      for (const chances of [crowd, posterior]) chances.set(evidence.ruling);

    this.#costs.decider.decide(posterior, out);
    if (this.#byGold) out.likeliest = greatest(crowd);
    if (evidence.gold) out.answer = evidence.gold.code;
    out.tie &&= !out.isGold;
    out.unaudited = posterior[out.answer];
    // Only audits, which vouch for the confidence, may correct what a rule has set.
    if (this.#corrections && !out.isGold && (!evidence.ruling || this.isAudited))
      this.#calibrate(out, this.#corrections.sets);
    out.confidence = posterior[out.answer];
    out.isDecided = classes > 1 && !out.tie;
  }

  labelOf(belief: ClassBelief): Label {
    const { answer, isGold, tie } = belief;
    const posterior = withEvenTail(belief.posterior, answer);
    const sets = this.#corrections?.sets;
    const plausible = isGold
      ? 1
      : sets
        ? conformalCount(posterior, belief.tempered, sets)
        : plausibleCount(posterior, this.#host.settings.setCoverage);
    const figures = figuresOf(posterior, isGold, tie, plausible);
    return { answer, confidence: shareOf(figures, answer), figures };
  }

  fieldsOf({ answer, figures }: Label, classes: number): LabelFields {
    const { names } = this.#host.classes;
    const shares = sharesOf(figures);
    const probabilities: Record<string, number> = {};
    for (let c = 0; c < classes; c++) {
      const value = c < shares.length ? shares[c] / UNIT : 0;
      if (names[c] !== '__proto__') probabilities[names[c]] = value;
      else
        Object.defineProperty(probabilities, names[c], {
          value,
          enumerable: true,
          writable: true,
          configurable: true,
        });
    }
    const plausible = likeliestNames(shares, figures[PLAUSIBLE], names);
    return { label: names[answer], probabilities, tie: figures[TIE] === 1, plausible };
  }

  sharesOf({ figures }: Label): number[] {
    return sharesOf(figures);
  }

  chanceOf({ posterior }: ClassBelief, { answer }: Label): number {
    return posterior[answer] ?? 0;
  }

  calibrate(known: KnownTasks<ClassBelief>): Work<Calibrated<ClassBelief> | undefined> {
    return calibrating(known, this.#corrections, this.#host);
  }

  adopt(calibration: unknown): boolean {
    this.#corrections = calibration as Corrections | undefined;
    const { byGold, byAll } = this.#corrections ?? {};
    this.#byGold = byGold && new Corrector(byGold);
    this.#byAll = byAll && new Corrector(byAll);
    return this.isAudited;
  }

  get isAudited(): boolean {
    return this.#corrections?.sets !== undefined;
  }

  /** Corrects the probabilities of a task whose class has been decided. */
  #calibrate(belief: ClassBelief, sets: Calibration | undefined): void {
    const { posterior, tempered } = belief;
    const lead = greatest(posterior);
    if (sets) {
      tempered.set(posterior);
      temper(tempered, sets.power);
    }
    if (this.#byAll) this.#byAll.correct(belief, posterior);
    else if (sets) posterior.set(tempered);
    keepAhead(posterior, lead);
  }

  /** The rarity of a class may cast doubt on voters who all give it. Only a record of being wrong overturns them. */
  #keepUnanimous({ votes, given, worker }: Batch, posterior: Float64Array): void {
    if (votes === 0 || posterior[given[0]] > 0.6) return;
    for (let vote = 0; vote < votes; vote++) {
      if (given[vote] !== given[0]) return;
      const status = this.#host.statusOf(worker[vote]);
      const isBelowChance = this.#host.accuracyOf(worker[vote]) < 1 / posterior.length;
      if (status === 'swapped' || (status !== 'spammer' && isBelowChance)) return;
    }
    for (let c = 0; c < posterior.length; c++)
      if (c !== given[0]) posterior[given[0]] = Math.max(posterior[given[0]], UNANIMOUS_LEAD * posterior[c]);
    normalise(posterior, posterior.length);
  }
}

/** A class that came after the term was made has a 0 there. */
function weighTerm(chances: Float64Array, term: ArrayLike<number>): void {
  for (let c = 0; c < chances.length; c++)
    chances[c] = Math.log(Math.max(chances[c], Number.MIN_VALUE)) + (term[c] ?? 0);
  softmax(chances);
}

/** Likeliest first, and equals by name. */
function likeliestNames(shares: number[], count: number, names: string[]): string[] {
  const order = (a: number, b: number): number => shares[b] - shares[a] || (names[a] < names[b] ? -1 : 1);
  if (count > FEW_CLASSES)
    return Array.from(shares.keys())
      .sort(order)
      .slice(0, count)
      .map((c) => names[c]);
  // For a few, this makes a tenth of the garbage that a sort does.
  const chosen = new Array<string>(count);
  for (let rank = 0, last = -1; rank < count; rank++) {
    let next = -1;
    for (let c = 0; c < shares.length; c++) {
      if (c !== last && (last < 0 || order(last, c) < 0) && (next < 0 || order(c, next) < 0)) next = c;
    }
    chosen[rank] = names[(last = next)];
  }
  return chosen;
}
