import { sigmoid, softplus } from '../../maths/chances.js';
import { exp, log } from '../../maths/exp.js';
import type { Classes } from '../classes.js';
import type { Evidence } from '../evidence.js';
import { TermLearning, Terms } from '../parts/term-learning.js';
import { givenAt, inferLabels, INVENTS, labelsIn, NOTICES, ODDS, Posterior, type Rates } from './model.js';

/** Before anything is learnt: s; and u and o, summed over the classes. So a worker misses far more than they invent. */
const START = [1.5, 0.15, 2];
/** Those sums are shared among this many more classes than there are, so that a few are not each given too much. */
const SPARE_CLASSES = 3;
/**
 * The deviations of the priors, by column. Those of inventing are narrow for the crowd and for a class: a few votes
 * hardly tell a label that most missed from one that some invented, and among people it is nearly always the first.
 */
const DEVIATIONS = { crowd: [0.7, 0.25, 1], classes: [0.45, 0, 2], workers: [0.6, 1.2] };
/** That of log v is this times the log of the number of classes, since many classes differ more. */
const TEMPTING = 0.1;
const RATES = { crowd: 0.1, classes: 0.3, workers: 0.4 };
const MOST_COMMON = 16;

export class LabelsLearning extends TermLearning {
  readonly crowd: Terms;
  readonly classes: Terms;
  readonly workers: Terms;
  readonly #names: readonly string[];
  readonly #posterior = new Posterior();
  /** Over the batch: the sums of `fading`, of that times S, and of U. They give the gradient of the unlisted classes. */
  readonly #unlisted = { fading: 0, noticed: 0, invented: 0, tasks: 0 };
  #cache: { version: number; rates: Rates } | undefined;

  constructor({ names }: Classes) {
    const crowd = new Terms(RATES.crowd, DEVIATIONS.crowd).grow(1);
    const classes = new Terms(RATES.classes, [...DEVIATIONS.classes]);
    const workers = new Terms(RATES.workers, DEVIATIONS.workers);
    super({ workers, shared: [crowd, classes] });
    [this.crowd, this.classes, this.workers, this.#names] = [crowd, classes, workers, names];
  }

  override grow(workers: number = this.workers.rows): void {
    super.grow(workers);
    this.classes.grow(this.#names.length);
    this.classes.deviations[INVENTS] = TEMPTING * Math.log(this.#names.length + SPARE_CLASSES);
  }

  get rates(): Rates {
    if (this.#cache?.version !== this.version || this.#cache.rates.plain.length !== this.#names.length)
      this.#cache = { version: this.version, rates: this.#ratesNow() };
    return this.#cache.rates;
  }

  observe(evidence: Evidence): number {
    const { rates } = this;
    const { logOdds, plain, tempting, common, rare, usual } = rates;
    const q = this.#posterior;
    inferLabels(evidence, rates, q);
    const { noticed, invented, fading } = q;
    const ofClasses = this.classes.gradient;
    // The sums of h over the labels that are there, and of v over those that are not.
    let [plainThere, temptingAbsent] = [0, rare.tempting];
    let loss = -usual.logNone;
    for (let at = 0; at < q.length; at++) {
      const [c, there] = [q.classes[at], q.chance[at]];
      const isRare = at >= common.length;
      // `finishBatch` counts a rare class as unlisted on every task.
      const more = there - (isRare ? fading * exp(logOdds[c]) : 0);
      ofClasses[3 * c + ODDS] -= more;
      ofClasses[3 * c + NOTICES] += more * plain[c] * noticed;
      ofClasses[3 * c + INVENTS] -= there * tempting[c] * invented;
      plainThere += there * plain[c];
      temptingAbsent += ((isRare ? 0 : 1) - there) * tempting[c];
      loss -= evidence.gold ? there * q.logit[at] : softplus(q.logit[at]);
      if (!isRare) loss += tempting[c] * invented;
    }
    plainThere += q.unlisted * rare.plain;
    const sums = this.#unlisted;
    sums.tasks += 1;
    sums.fading += fading;
    sums.noticed += fading * noticed;
    sums.invented += invented;
    return loss + rare.tempting * invented + this.#observeVotes(evidence, plainThere, temptingAbsent);
  }

  finishBatch(): number {
    const { logOdds, plain, tempting, share, common } = this.rates;
    const { tasks, fading, noticed, invented } = this.#unlisted;
    const [ofClasses, ofCrowd] = [this.classes.gradient, this.crowd.gradient];
    const isCommon = new Set(common);
    for (let c = 0; c < logOdds.length; c++) {
      const odds = isCommon.has(c) ? 0 : exp(logOdds[c]);
      ofClasses[3 * c + ODDS] += tasks * share[c] - fading * odds;
      ofClasses[3 * c + NOTICES] += noticed * odds * plain[c];
      ofClasses[3 * c + INVENTS] += invented * tempting[c];
      for (let term = 0; term < 3; term++) ofCrowd[term] += ofClasses[3 * c + term];
    }
    Object.assign(this.#unlisted, { tasks: 0, fading: 0, noticed: 0, invented: 0 });
    return 0;
  }

  /** Each vote is first taken as silent, and then corrected for the labels that it gave. */
  #observeVotes(evidence: Evidence, plainThere: number, temptingAbsent: number): number {
    const { rates } = this;
    const q = this.#posterior;
    const [ofClasses, ofWorkers] = [this.classes.gradient, this.workers.gradient];
    let loss = 0;
    for (let vote = 0; vote < evidence.length; vote++) {
      const [worker, weight] = [evidence.worker[vote], evidence.weight[vote]];
      if (weight === 0) continue;
      const [notices, invents] = [rates.noticesOf(worker), rates.inventsOf(worker)];
      ofWorkers[2 * worker + NOTICES] += weight * notices * plainThere;
      ofWorkers[2 * worker + INVENTS] += weight * invents * temptingAbsent;
      for (const c of labelsIn(evidence.detailOf(vote))) {
        const there = q.chance[q.placeOf(c)];
        const [ifThere, ifNot] = [notices * rates.plain[c], invents * rates.tempting[c]];
        const noticing = (weight * there * ifThere) / givenAt(ifThere);
        const inventing = (weight * (1 - there) * ifNot) / givenAt(ifNot);
        ofWorkers[2 * worker + NOTICES] -= noticing;
        ofClasses[3 * c + NOTICES] -= noticing;
        ofWorkers[2 * worker + INVENTS] -= inventing;
        ofClasses[3 * c + INVENTS] -= inventing;
        loss -= weight * (ifNot + log(givenAt(ifNot)));
      }
    }
    return loss;
  }

  #ratesNow(): Rates {
    const { length } = this.#names;
    const { workers } = this;
    const [notices, invents, odds] = START.map(
      (start, term) =>
        (start * Math.exp(this.crowd.values[term])) / (term === NOTICES ? 1 : length + SPARE_CLASSES),
    );
    const column = (of: (c: number) => number): Float64Array => new Float64Array(length).map((_, c) => of(c));
    const { values } = this.classes;
    const logOdds = column((c) => log(odds) + values[3 * c + ODDS]);
    const plain = column((c) => exp(values[3 * c + NOTICES]));
    const tempting = column((c) => exp(values[3 * c + INVENTS]));
    const share = logOdds.map(sigmoid);
    const ranked = [...share.keys()].sort((a, b) => share[b] - share[a]);
    const rare = { odds: 0, tempting: 0, plain: 0 };
    for (const c of ranked.slice(MOST_COMMON)) {
      rare.odds += exp(logOdds[c]);
      rare.tempting += tempting[c];
      rare.plain += exp(logOdds[c]) * plain[c];
    }
    rare.plain /= rare.odds || 1;
    const usual = { labels: 0, variance: 0, logNone: 0, plain: 0, tempting: 0 };
    for (const [c, chance] of share.entries()) {
      usual.labels += chance;
      usual.variance += chance * (1 - chance);
      usual.logNone -= softplus(logOdds[c]);
      usual.plain += chance * plain[c];
      usual.tempting += (1 - chance) * tempting[c];
    }
    usual.plain /= usual.labels || 1;
    return {
      logOdds,
      plain,
      tempting,
      share,
      common: ranked.slice(0, MOST_COMMON),
      rare,
      usual,
      noticesOf: (worker) => notices * exp(workers.values[2 * worker + NOTICES]),
      inventsOf: (worker) => invents * exp(workers.values[2 * worker + INVENTS]),
    };
  }
}
