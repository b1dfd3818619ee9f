// From the chance of each span to those that are chosen, and to the record.
import type { Answer, Evidence } from '../evidence.js';
import { UNIT, type Host, type Label, type LabelFields, type Labels } from '../kind.js';
import { Costs } from '../parts/costs.js';
import { fieldsWithoutClasses } from '../parts/labels.js';
import { mistakesAllowed } from '../parts/marking.js';
import { codeOf } from './answers.js';
import { findingOf, SpansBelief } from './belief.js';
import { chanceOfAll, confidenceIn, sharedErrorOf } from './confidence.js';
import type { SpansLearning } from './learning.js';
import {
  chanceOfMatch,
  distinct,
  formIn,
  IN_CHARACTERS,
  inOrder,
  marksIn,
  matchesOf,
  packed,
  type Mark,
} from './marks.js';
import type { Reading } from './model/chain.js';
import { inputOf } from './model/input.js';
import { Layer } from './model/layer.js';
import { bytesOf, MOST_BYTES, named, tagsOf } from './written.js';

/** A span whose edges are in doubt is still chosen, unless it is this many times less likely than its tokens are to be in one. */
const LOOSEST = 8;
/** With fewer tokens and spans than this, no label can be too large, whatever its classes are called. */
const SURELY_SMALL = 100;

/** A label's detail is an answer's, and its figures are each span's confidence, in millionths. */
export class SpansLabels implements Labels<SpansBelief> {
  readonly #host: Host;
  readonly #learning: SpansLearning;
  readonly #costs: Costs;

  constructor(host: Host, learning: SpansLearning) {
    this.#host = host;
    this.#learning = learning;
    this.#costs = new Costs(host);
  }

  newBelief(): SpansBelief {
    return new SpansBelief();
  }

  infer(evidence: Evidence, out: SpansBelief): void {
    const { thresholds } = this.#costs;
    const { model } = this.#learning;
    const { gold, voters } = (out.input = inputOf(evidence, model));
    out.layers = gold ? [] : Layer.allOf(out.input, model);
    out.finding = findingOf(out, model);
    out.sharedError = sharedErrorOf(out.input, model);
    // Nothing speaks against a lone vote but the prior, which lowers its confidence and does not edit it.
    const given = gold ?? (voters.length === 1 ? voters[0].marks : undefined);
    out.chosen = given ?? this.#chosenIn(out);
    out.answer = out.likeliest = codeOf(out.chosen);
    if (!given && thresholds) {
      out.chosen = this.#chosenIn(out, thresholds);
      out.answer = codeOf(out.chosen);
    }
    out.confidence = chanceOfAll(out.chosen, out);
    out.isDecided = voters.length > 0 || gold !== undefined;
  }

  labelOf(belief: SpansBelief): Label {
    const { answer, confidence, chosen, input } = belief;
    return {
      answer,
      confidence: Math.round(UNIT * confidence),
      figures: chosen.map((mark) => Math.round(UNIT * confidenceIn(mark, belief))),
      detail: packed(input.form, chosen),
    };
  }

  fieldsOf({ figures, detail }: Label): LabelFields {
    const [form, plain] = [formIn(detail), named(marksIn(detail), this.#host.classes.names)];
    const spans = plain.map((span, at) => ({ ...span, confidence: figures[at] / UNIT }));
    const tags = form.tokens === IN_CHARACTERS ? undefined : tagsOf(plain, form);
    return fieldsWithoutClasses(tags?.join(' ') ?? JSON.stringify(plain), tags ? { tags, spans } : { spans });
  }

  classesOf({ detail }: Label): Set<number> {
    return new Set(marksIn(detail).map(({ c }) => c));
  }

  chanceOf(belief: SpansBelief, { detail }: Label): number {
    return chanceOfAll(marksIn(detail), belief);
  }

  isRight({ detail }: Label, truth: Answer): boolean {
    if (truth.detail === undefined || formIn(truth.detail).tokens !== formIn(detail).tokens) return false;
    const [chosen, known] = [marksIn(detail), marksIn(truth.detail)];
    return chosen.length + known.length - 2 * matchesOf(chosen, known) <= mistakesAllowed(chosen.length);
  }

  /** In each layer the likeliest first, and then the likeliest that overlaps none before it. */
  #chosenIn({ finding, layers, input }: SpansBelief, thresholds?: readonly number[]): Mark[] {
    const chosen: Reading[] = [];
    finding.readings.forEach((readings, layer) => {
      const isTaken = new Array<boolean>(layers[layer].lattice.size).fill(false);
      const likely = readings.filter(({ cover, c }) => cover > (thresholds?.[c] ?? 0.5));
      for (const reading of likely.sort((a, b) => b.chance - a.chance)) {
        let at = reading.from;
        while (at < reading.to && !isTaken[at]) at += 1;
        if (at < reading.to || LOOSEST * chanceOfMatch(reading, readings) < reading.cover) continue;
        isTaken.fill(true, reading.from, reading.to);
        chosen.push(reading);
      }
    });
    if (Math.max(chosen.length, input.form.tokens) < SURELY_SMALL) return distinct(chosen);
    // Each vote fits in a record, but the best of them all might not.
    const spans = named(
      chosen.sort((a, b) => b.chance - a.chance || inOrder(a, b)),
      this.#host.classes.names,
    );
    let bytes = 0;
    return distinct(chosen.filter((_, at) => (bytes += bytesOf(spans[at], input.form)) <= MOST_BYTES));
  }
}
