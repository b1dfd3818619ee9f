// What is believed of a task's spans, by all of its voters or by all but one.
import type { Belief } from '../kind.js';
import type { Candidate, Mark } from './marks.js';
import { noneIn, readingsOf, type Reading } from './model/chain.js';
import type { ChainInput } from './model/input.js';
import { overlookedBy, type Layer } from './model/layer.js';
import { CROWD, type SpansModel } from './model/model.js';

export interface Finding {
  /** By layer. */
  readings: Reading[][];
  /** Those of all layers, in order of their starts. */
  candidates: Candidate[];
  /** The expected number of spans: in all, and of those that are no candidate. */
  spans: number;
  hidden: number;
  /** The chance that there is none. */
  none: number;
}

export class SpansBelief implements Belief {
  answer = 0;
  confidence = 0;
  likeliest = 0;
  isDecided = false;
  input!: ChainInput;
  /** None for gold. */
  layers: Layer[] = [];
  finding!: Finding;
  /** The chance that all voters are wrong together about one span. */
  sharedError = 0;
  chosen: Mark[] = [];
}

/** `without` is one of the input's voters, or -1. */
export function findingOf({ input, layers }: SpansBelief, model: SpansModel, without = -1): Finding {
  if (input.gold) {
    const candidates = input.gold.map((mark) => ({ ...mark, chance: 1 }));
    return {
      readings: [],
      candidates,
      spans: candidates.length,
      hidden: 0,
      none: Number(candidates.length === 0),
    };
  }
  let spans = layers[0].unmarked * overlookedBy(input, without) * Math.exp(model.crowdTerm(CROWD.truth));
  let none = Math.exp(-spans);
  const readings = layers.map((layer) => {
    const q = layer.chances(without);
    for (const chance of q.entries) spans += chance;
    none *= noneIn(layer.lattice, q);
    return readingsOf(layer.lattice, q);
  });
  const candidates = readings.length === 1 ? readings[0] : readings.flat().sort((a, b) => a.start - b.start);
  const hidden = Math.max(0, spans - candidates.reduce((sum, { chance }) => sum + chance, 0));
  return { readings, candidates, spans, hidden, none };
}
