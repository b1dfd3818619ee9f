// From the chance of each label to those that are chosen, and to the record.
import { grown } from '../../columns/columns.js';
import { sigmoid } from '../../maths/chances.js';
import type { Answer, Evidence } from '../evidence.js';
import { UNIT, type Belief, type Host, type Label, type LabelFields, type Labels } from '../kind.js';
import { Costs } from '../parts/costs.js';
import { fingerprint } from '../parts/fingerprint.js';
import { chanceOfAtMost, mistakesAllowed, SharedError } from '../parts/marking.js';
import { JOINT, namesOf } from './answers.js';
import type { LabelsLearning } from './learning.js';
import { givenAt, inferLabels, labelsIn, Posterior } from './model.js';

/**
 * A label's figures: the chance of each class that is not listed, in millionths; how many classes are chosen, and how
 * many are plausible; the chosen ones, in rising order; and then each listed class with its chance.
 */
const [UNLISTED, CHOSEN, PLAUSIBLE, LISTS] = [0, 1, 2, 3];
const MOST_PLAUSIBLE = 100;
/** How far two voters' errors go together. The log odds of n votes are published over 1 + (n - 1) this. */
const CORRELATION = 0.1;

export class LabelsBelief extends Posterior implements Belief {
  answer = 0;
  confidence = 0;
  likeliest = 0;
  isDecided = false;
  /** In rising order. */
  chosen: number[] = [];
  /** By place: the chances that are published, which allow for voters who err together. */
  published = new Float64Array(0);
  /** The expected mistakes that no label's own chance shows. */
  unseen = 0;
}

export class LabelsLabels implements Labels<LabelsBelief> {
  readonly #host: Host;
  readonly #learning: LabelsLearning;
  readonly #costs: Costs;
  #risks = new Float64Array(0);

  constructor(host: Host, learning: LabelsLearning) {
    this.#host = host;
    this.#learning = learning;
    this.#costs = new Costs(host);
  }

  newBelief(): LabelsBelief {
    return new LabelsBelief();
  }

  infer(evidence: Evidence, out: LabelsBelief): void {
    const { thresholds } = this.#costs;
    inferLabels(evidence, this.#learning.rates, out);
    this.#temper(evidence, out);
    out.chosen = this.#chosenIn(out);
    out.answer = out.likeliest = fingerprint(out.chosen);
    if (thresholds && !evidence.gold) {
      out.chosen = this.#chosenIn(out, thresholds);
      out.answer = fingerprint(out.chosen);
    }
    out.confidence = this.#chanceOf(out, out.chosen);
    out.isDecided = evidence.weighed > 0 || evidence.gold !== undefined;
  }

  labelOf({ answer, confidence, chosen, classes, published: chance, length, unlisted }: LabelsBelief): Label {
    const { settings, classes: all } = this.#host;
    const figures = [
      Math.round((UNIT * unlisted) / Math.max(1, all.names.length - length)),
      chosen.length,
      0,
    ];
    for (const c of chosen) figures.push(c);
    for (let at = 0; at < length; at++) {
      figures.push(classes[at], Math.round(UNIT * chance[at]));
      if (chance[at] > 1 - settings.setCoverage) figures[PLAUSIBLE] += 1;
    }
    return { answer, confidence: Math.round(UNIT * confidence), figures };
  }

  fieldsOf({ figures }: Label, classes: number): LabelFields {
    const { names } = this.#host.classes;
    const listed = listedIn(figures);
    const entries = names.slice(0, classes).map((name): [string, number] => [name, figures[UNLISTED] / UNIT]);
    for (const [c, chance] of listed) entries[c][1] = chance;
    const labels = namesOf(chosenIn(figures), this.#host.classes);
    return {
      label: labels.join(JOINT),
      probabilities: Object.fromEntries(entries),
      tie: false,
      plausible: listed
        .sort((a, b) => b[1] - a[1])
        .slice(0, Math.min(MOST_PLAUSIBLE, figures[PLAUSIBLE]))
        .map(([c]) => names[c]),
      own: { labels },
    };
  }

  classesOf({ figures }: Label): number[] {
    return chosenIn(figures);
  }

  chanceOf(belief: LabelsBelief, { figures }: Label): number {
    const chosen = chosenIn(figures);
    const unlisted = chosen.filter((c) => belief.placeOf(c) < 0).length;
    return this.#chanceOf(belief, chosen, unlisted);
  }

  isRight({ figures }: Label, truth: Answer): boolean {
    const [chosen, known] = [new Set(chosenIn(figures)), labelsIn(truth.detail)];
    const both = known.filter((c) => chosen.has(c)).length;
    return truth.code >= 0 && chosen.size + known.length - 2 * both <= mistakesAllowed(chosen.size);
  }

  #temper({ worker, weight, length, gold }: Evidence, out: LabelsBelief): void {
    const { rates } = this.#learning;
    const { labels, plain, tempting } = rates.usual;
    const shared = new SharedError();
    let votes = 0;
    for (let vote = 0; vote < length; vote++) {
      if (weight[vote] === 0) continue;
      const found = givenAt(rates.noticesOf(worker[vote]) * plain);
      shared.add(found, found + (rates.inventsOf(worker[vote]) * tempting) / (labels || 1));
      votes += weight[vote];
    }
    const power = 1 / (1 + CORRELATION * Math.max(0, votes - 1));
    if (out.published.length < out.length) out.published = grown(out.published, out.length);
    for (let at = 0; at < out.length; at++)
      out.published[at] = gold ? out.chance[at] : sigmoid(power * out.logit[at]);
    out.unseen = gold ? 0 : out.unlisted + shared.chance * labels;
  }

  #chosenIn({ classes, published: chance, length }: LabelsBelief, thresholds?: readonly number[]): number[] {
    const chosen: number[] = [];
    for (let at = 0; at < length; at++) {
      const c = classes[at];
      if (!(chance[at] > (thresholds?.[c] ?? 0.5))) continue;
      // The lists are short, and this is several times as fast as `sort`.
      let to = chosen.push(c) - 1;
      for (; to > 0 && chosen[to - 1] > c; to--) chosen[to] = chosen[to - 1];
      chosen[to] = c;
    }
    return chosen;
  }

  /** `wrong` of the chosen labels are already known to be mistakes. */
  #chanceOf(belief: LabelsBelief, chosen: readonly number[], wrong = 0): number {
    const { published: chance, length, unseen } = belief;
    const risks = this.#risks.length < length ? (this.#risks = grown(this.#risks, length)) : this.#risks;
    for (let at = 0; at < length; at++) risks[at] = chance[at];
    for (const c of chosen) {
      const at = belief.placeOf(c);
      if (at >= 0) risks[at] = 1 - chance[at];
    }
    const allowed = mistakesAllowed(chosen.length) - wrong;
    return allowed < 0 ? 0 : chanceOfAtMost(allowed, risks, length, unseen);
  }
}

function chosenIn(figures: number[]): number[] {
  return figures.slice(LISTS, LISTS + figures[CHOSEN]);
}

export function listedIn(figures: number[]): [c: number, chance: number][] {
  const listed: [number, number][] = [];
  for (let at = LISTS + figures[CHOSEN]; at < figures.length; at += 2)
    listed.push([figures[at], figures[at + 1] / UNIT]);
  return listed;
}
