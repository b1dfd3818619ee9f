// The chain is too sure, since voters misread a text in the same ways. What is published allows for that.
import { exp } from '../../maths/exp.js';
import { sumOf } from '../../maths/numbers.js';
import { chanceOfAtMost, mistakesAllowed, SharedError } from '../parts/marking.js';
import type { SpansBelief } from './belief.js';
import { chanceOfMatch, type Mark } from './marks.js';
import type { ChainInput } from './model/input.js';
import { BEGIN, END, MOVES, STAY } from './model/lattice.js';
import { CROWD, type SpansModel } from './model/model.js';

/** The power to which a span's odds are raised. */
const TEMPER = 0.7;
/** The shared error falls on this many spans that all overlooked, and on this many more for each that they saw. */
const OVERLOOKED = { least: 0.5, each: 0.5 };

export function sharedErrorOf({ voters, gold }: ChainInput, model: SpansModel): number {
  if (gold) return 0;
  const shared = new SharedError();
  const tokensASpan = exp(-model.crowdTerm(CROWD.truth));
  for (const { worker, moves } of voters) {
    const begun = exp(moves[MOVES * BEGIN + BEGIN]);
    const found = begun * exp(moves[MOVES * END + END]) * model.namingOf(worker);
    shared.add(found, begun + tokensASpan * exp(moves[MOVES * STAY + BEGIN]));
  }
  return shared.chance;
}

/** The chance that a true span matches this one. */
export function confidenceIn(mark: Mark, { finding, sharedError }: SpansBelief): number {
  return (1 - sharedError) * tempered(chanceOfMatch(mark, finding.candidates));
}

/** That few enough of the chosen spans match no true one, and of the true ones match none that was chosen. */
export function chanceOfAll(chosen: readonly Mark[], { finding, sharedError }: SpansBelief): number {
  const { candidates, spans, none } = finding;
  const overlooked = sharedError * (OVERLOOKED.least + OVERLOOKED.each * spans);
  if (chosen.length === 0) return tempered(none) * exp(-overlooked);
  const chances = chosen.map((mark) => chanceOfMatch(mark, candidates));
  const left = Math.max(0, spans - sumOf(chances));
  const risks = chances.map((chance) => 1 - (1 - sharedError) * tempered(chance));
  return chanceOfAtMost(
    mistakesAllowed(chosen.length),
    risks,
    risks.length,
    Math.max(left, left ** TEMPER) + overlooked,
  );
}

function tempered(chance: number): number {
  return chance >= 1 ? 1 : 1 / (1 + (1 / chance - 1) ** TEMPER);
}
