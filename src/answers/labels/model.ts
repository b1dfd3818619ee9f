// The generative model p. A task has each label c on its own, at odds o[c]. Worker k leaves that label out
//
//   with chance exp(-s[k] h[c]) if the task has it, and with chance exp(-u[k] v[c]) if it has not.
//
// s is how much the worker notices and h how plain the label is; u is how much they invent and v how tempting it is.
// So the silence of all of a task's voters takes h[c] S - v[c] U from a label's log odds, where S and U are sums over
// the voters, and only the labels that they gave need more work.
import { grown } from '../../columns/columns.js';
import { sigmoid } from '../../maths/chances.js';
import { exp, log } from '../../maths/exp.js';
import type { Evidence } from '../evidence.js';

/** The columns of the terms: log s or log h; log u or log v; and log o, which a worker lacks. */
export const [NOTICES, INVENTS, ODDS] = [0, 1, 2];
const NO_LABELS: readonly number[] = [];

/** What the learnt terms come to. */
export interface Rates {
  /** By class: log o, h and v, and the share of the tasks that have it. */
  logOdds: Float64Array;
  plain: Float64Array;
  tempting: Float64Array;
  share: Float64Array;
  /** The commonest classes, which are weighed on every task. The others are rare. */
  common: number[];
  /** Over the rare classes: the sums of o and of v, and the mean of h, weighted by o. */
  rare: { odds: number; tempting: number; plain: number };
  /** Over all classes: a task's labels, their variance, log p(none), their mean h, and the sum of the others' v. */
  usual: { labels: number; variance: number; logNone: number; plain: number; tempting: number };
  noticesOf(worker: number): number;
  inventsOf(worker: number): number;
}

/** q(labels). The common classes and those that a vote names are listed, and the rest are weighed as one. */
export class Posterior {
  length = 0;
  /** By place in the list. */
  classes = new Int32Array(0);
  logit = new Float64Array(0);
  chance = new Float64Array(0);
  /** By class: its place plus 1, or 0. */
  places = new Int32Array(0);
  /** S and U. */
  noticed = 0;
  invented = 0;
  /** The chance of a class that is not listed, over its odds; and the sum of those chances. */
  fading = 0;
  unlisted = 0;

  placeOf(c: number): number {
    return c >= 0 && c < this.places.length ? this.places[c] - 1 : -1;
  }

  clear(classes: number): void {
    for (let at = 0; at < this.length; at++) this.places[this.classes[at]] = 0;
    this.length = 0;
    if (classes <= this.places.length) return;
    this.places = grown(this.places, classes);
    this.classes = grown(this.classes, classes);
    this.logit = grown(this.logit, classes);
    this.chance = grown(this.chance, classes);
  }

  /** Returns its place. */
  list(c: number): number {
    if (this.places[c] === 0) {
      this.classes[this.length] = c;
      this.logit[this.length] = 0;
      this.places[c] = ++this.length;
    }
    return this.places[c] - 1;
  }
}

/** An outside term holds log odds, by class. */
export function inferLabels(evidence: Evidence, rates: Rates, out: Posterior): void {
  const { logOdds, plain, tempting, common, rare } = rates;
  const { worker, weight, gold } = evidence;
  out.clear(logOdds.length);
  const { classes, logit, chance } = out;
  for (let at = 0; at < common.length; at++) out.list(common[at]);
  let noticed = 0;
  let invented = 0;
  for (let vote = 0; vote < evidence.length; vote++) {
    if (weight[vote] === 0) continue;
    const notices = rates.noticesOf(worker[vote]);
    const invents = rates.inventsOf(worker[vote]);
    noticed += weight[vote] * notices;
    invented += weight[vote] * invents;
    for (const c of labelsIn(evidence.detailOf(vote)))
      logit[out.list(c)] += weight[vote] * gainOf(notices * plain[c], invents * tempting[c]);
  }
  for (const term of evidence.terms)
    for (let c = 0; c < Math.min(term.length, logOdds.length); c++) logit[out.list(c)] += term[c];
  const known = gold ? labelsIn(gold.detail) : NO_LABELS;
  for (const c of known) out.list(c);
  let unlistedOdds = rare.odds;
  for (let at = 0; at < out.length; at++) {
    const c = classes[at];
    logit[at] += logOdds[c] - plain[c] * noticed + tempting[c] * invented;
    chance[at] = gold ? 0 : sigmoid(logit[at]);
    if (at >= common.length) unlistedOdds -= exp(logOdds[c]);
  }
  for (const c of known) chance[out.placeOf(c)] = 1;
  out.noticed = noticed;
  out.invented = invented;
  out.fading = gold || out.length === logOdds.length ? 0 : exp(-rare.plain * noticed);
  out.unlisted = out.fading * Math.max(0, unlistedOdds);
}

/** What giving a label adds to its log odds, beside leaving it out. The arguments are s h and u v. */
export function gainOf(ifThere: number, ifNot: number): number {
  return ifThere - ifNot + log(givenAt(ifThere) / givenAt(ifNot));
}

/** 1 - exp(-rate): the chance that a label is given. */
export function givenAt(rate: number): number {
  return rate < 1e-3 ? rate * (1 - rate / 2) : 1 - exp(-rate);
}

/** An answer's detail lists its classes in rising order. An empty answer has none. */
export function labelsIn(detail: unknown): readonly number[] {
  return (detail as number[] | undefined) ?? NO_LABELS;
}
