import { clamp } from '../../maths/numbers.js';
import type { ModelState } from '../../model/model.js';
import type { Evidence } from '../evidence.js';
import type { Host } from '../kind.js';
import { PooledLearning, type WorkerModel } from '../parts/pooled-learning.js';
import { inferLead, Lead, type Judges } from './lead.js';
import { CARELESS, Judge, SIDE, SLOPE, TERMS, TIES } from './model.js';

/** A worker's statistics are their answers, counted at these leads. A vote is shared between the two nearest. */
const GRID = { points: 33, step: 0.25 };
const MIDDLE = (GRID.points - 1) / 2;
/** After the counts come their sum, and that of each vote's balance. */
const [VOTES, BALANCE] = [3 * GRID.points, 3 * GRID.points + 1];
/** Workers whose way of answering is kept between steps. */
const KEPT = 4096;

/** Votes over which the scale is averaged. */
const MEMORY = 2000;

/**
 * The crowd's own slope is a poor scale for scores: careless workers drag it down, and it trades against c. What is well
 * known is each voter's a (1 - c). So this keeps the mean of that, as a multiple of the crowd's slope and weighted by itself.
 */
class ScaledLearning extends PooledLearning {
  readonly slopes = new Float64Array(2);

  note({ slope }: Judge, crowdSlope: number): void {
    const own = slope / crowdSlope;
    this.slopes[0] += own - this.slopes[0] / MEMORY;
    this.slopes[1] += own * own - this.slopes[1] / MEMORY;
  }

  override saveShared(): ModelState {
    return [...super.saveShared(), this.slopes];
  }

  override loadShared(state: ModelState): void {
    super.loadShared(state);
    this.slopes.fill(0).set(state[1] ?? []);
  }
}

/** Each worker learns from how well the lead without their vote predicts that vote. */
export class PairLearning implements WorkerModel, Judges {
  readonly terms = TERMS;
  readonly statistics = BALANCE + 1;
  readonly pooled: ScaledLearning = new ScaledLearning(this);
  readonly #host: Host;
  readonly #lead = new Lead();
  readonly #spare = new Judge();
  readonly #kept: { worker: number; version: number; judge: Judge }[] = [];

  constructor(host: Host) {
    this.#host = host;
  }

  /** The log odds that one unit of strength is worth to a usual worker. */
  get scale(): number {
    const [slopes, squares] = this.pooled.slopes;
    return Math.exp(this.pooled.crowdTerm(SLOPE)) * (slopes > 0 ? squares / slopes : 1);
  }

  judgeOf(worker: number): Judge {
    const { pooled } = this;
    const slot = worker % KEPT;
    while (this.#kept.length <= slot) this.#kept.push({ worker: -1, version: 0, judge: new Judge() });
    const kept = this.#kept[slot];
    if (kept.worker === worker && kept.version === pooled.version) return kept.judge;
    [kept.worker, kept.version] = [worker, pooled.version];
    const termOf = (term: number): number => pooled.termOf(worker, term);
    return kept.judge.set(termOf(SLOPE), termOf(CARELESS), termOf(SIDE), termOf(TIES));
  }

  /** A spammer's word is no last resort here, since other comparisons speak of the same items. */
  heard(worker: number): Judge | undefined {
    return this.#host.statusOf(worker) === 'spammer' ? undefined : this.judgeOf(worker);
  }

  careful(): Judge {
    return this.#spare.set(this.pooled.crowdTerm(SLOPE), -20, 0, this.pooled.crowdTerm(TIES));
  }

  typical(): Judge {
    const { pooled } = this;
    return this.#spare.set(pooled.crowdTerm(SLOPE), pooled.crowdTerm(CARELESS), 0, pooled.crowdTerm(TIES));
  }

  observe(evidence: Evidence, statisticsOf: (vote: number) => Float64Array): void {
    const lead = this.#lead;
    inferLead(evidence, this, lead);
    const crowdSlope = Math.exp(this.pooled.crowdTerm(SLOPE));
    // Where the left item is always on the left, a liking for that side cannot be told from its strength.
    const balance = Math.min(1, 1 - evidence.items[4] + evidence.items[5]) ** 2;
    for (let vote = 0; vote < evidence.length; vote++) {
      const weight = evidence.weight[vote];
      if (weight === 0) continue;
      const judge = this.judgeOf(evidence.worker[vote]);
      this.pooled.note(judge, crowdSlope);
      const damping = judge.damping(lead.varianceWithout(vote));
      const place = MIDDLE + (damping * lead.meanWithout(vote)) / GRID.step;
      const below = clamp(Math.floor(place), 0, GRID.points - 2);
      const above = clamp(place - below);
      const statistics = statisticsOf(vote);
      statistics[3 * below + evidence.answer[vote]] += weight * (1 - above);
      statistics[3 * below + 3 + evidence.answer[vote]] += weight * above;
      statistics[VOTES] += weight;
      statistics[BALANCE] += weight * balance;
    }
  }

  loss(terms: Float64Array, statistics: Float64Array, gradient: Float64Array): number {
    const judge = this.#spare.set(terms[SLOPE], terms[CARELESS], terms[SIDE], terms[TIES]);
    let loss = 0;
    for (let cell = 0; cell < VOTES; cell++) {
      if (statistics[cell] === 0) continue;
      const answer = cell % 3;
      const lead = ((cell - answer) / 3 - MIDDLE) * GRID.step;
      judge.look(lead);
      loss -= statistics[cell] * Math.log(judge.chanceOf(answer));
      judge.addGradient(answer, lead, statistics[cell], gradient);
    }
    gradient[SIDE] *= statistics[BALANCE] / (statistics[VOTES] || 1);
    return loss;
  }
}
