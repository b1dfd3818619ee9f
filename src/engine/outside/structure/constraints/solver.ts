// A group is solved once, to a few numbers. From those, each member's chances follow from its own belief alone.
import { inSlices, type Work } from '../../../../messages/work.js';
import { greatest } from '../../../../maths/numbers.js';
import { logit, normalised } from '../../../../maths/chances.js';
import { LEAST } from '../../../../structure/likelihood.js';
import {
  chanceOf,
  verdictOf,
  type Group,
  type Member,
  type Verdict,
} from '../../../../structure/presence.js';
import { conditioned, sumOfOdds, tilted, tiltsOf, withChances } from '../../../../structure/projection.js';
import type { Beliefs, Source } from '../../source.js';
import { chancesOf } from '../neighbours.js';
import type { Rule, Rules } from './rules.js';

/** The soft form's cap, in nats. It is reached only where gold or another rule contradicts a count. */
const CAP = 30;
/** A member stays this far under its group, so that rounding cannot put it above. */
const UNDER = 1 - 1e-5;
/** A rule that moves a chance by this much is named, and so is the one that moves it most. */
const MOVED = 0.05;

export interface Solution {
  /** Whether anything is known of the group or of a member. */
  isKnown: boolean;
  /** By `some` rule: what is believed, and the chance that the group's own task is given. */
  verdicts: Verdict[];
  wholes: number[];
  /** By count: the sum of the members' odds on its class if it asks for exactly one, or else 0; and its tilt. */
  odds: number[];
  tilts: number[];
}

export interface Adjusted {
  chances: number[];
  /** How far each rule that applied moved them. */
  moves: [name: string, by: number][];
}

export class Solver {
  readonly #below: Beliefs;
  readonly #votes: Beliefs;
  readonly #own: Beliefs;

  /** `first` is the first source that hears other tasks. */
  constructor(
    readonly rules: Rules,
    below: Beliefs,
    first: Source,
  ) {
    this.#below = below;
    this.#votes = below.under();
    this.#own = below.under(first);
  }

  *solve(group: string, members: readonly string[]): Work<Solution> {
    const { some, counts } = this.rules;
    const whole = some.length > 0 && !members.includes(group) ? this.#below.of(group) : undefined;
    const solution: Solution = {
      isKnown: whole !== undefined,
      verdicts: [],
      wholes: [],
      odds: [],
      tilts: [],
    };
    for (const rule of some)
      solution.verdicts.push(verdictOf(yield* this.groupOf(group, members, rule), rule.presence));
    const [free, fixed]: number[][][] = [[], []];
    yield* inSlices(members, (task) => {
      const believed = this.#below.of(task);
      solution.isKnown ||= believed !== undefined;
      (believed?.isGold ? fixed : free).push(this.ofMember(task, solution).chances);
    });
    solution.odds = counts.map((rule) => (rule.least === 1 ? sumOfOdds([...free, ...fixed], rule.class) : 0));
    yield* inSlices(free, (chances, at) => (free[at] = conditioned(chances, counts, solution.odds)));
    solution.tilts = tiltsOf(free, fixed, counts, CAP);
    if (some.length === 0) return solution;
    const final = [...free.map((chances) => tilted(chances, counts, solution.tilts)), ...fixed];
    const wanted = some.map((rule, at) =>
      final.reduce((most, chances) => Math.max(most, chances[rule.class]), solution.verdicts[at].chance),
    );
    const chances = whole?.isGold ? whole.outcome : withChances(this.#startOf(group), some, wanted);
    solution.wholes = some.map((rule) => chances[rule.class]);
    return solution;
  }

  /** Of any task. A solution that is not yet whole takes it as far as it goes. */
  ofMember(task: string, solution: Solution | undefined): Adjusted {
    const adjusted: Adjusted = { chances: this.#startOf(task), moves: [] };
    if (this.#below.of(task)?.isGold) return adjusted;
    const { some, shares, counts } = this.rules;
    if (solution && some.length > 0) {
      const wanted = some.map((rule, at) =>
        chanceOf(this.memberOf(task, rule), solution.verdicts[at], rule.presence),
      );
      move(adjusted, some, withChances(adjusted.chances, some, wanted));
    }
    for (const rule of shares)
      if (rule.tilt !== 0) move(adjusted, [rule], tilted(adjusted.chances, [rule], [rule.tilt]));
    const binding = counts.filter((_, at) => solution?.odds[at] || solution?.tilts[at]);
    if (solution && binding.length > 0)
      move(
        adjusted,
        binding,
        tilted(conditioned(adjusted.chances, counts, solution.odds), counts, solution.tilts),
      );
    const capped =
      solution?.wholes.map((whole, at) => Math.min(UNDER * whole, adjusted.chances[some[at].class])) ?? [];
    if (capped.some((chance, at) => chance < adjusted.chances[some[at].class]))
      move(adjusted, some, withChances(adjusted.chances, some, capped));
    return adjusted;
  }

  /** Of the task that stands for a group. */
  ofWhole(task: string, { wholes }: Solution): Adjusted {
    const adjusted: Adjusted = { chances: this.#startOf(task), moves: [] };
    move(adjusted, this.rules.some, withChances(adjusted.chances, this.rules.some, wholes));
    return adjusted;
  }

  *groupOf(group: string, members: readonly string[], rule: Rule): Work<Group> {
    const believed = members.includes(group) ? undefined : this.#below.of(group);
    const whole = believed
      ? logit((believed.corrected ?? chancesOf(believed)!)[rule.class]) - logit(this.#below.blank[rule.class])
      : 0;
    // Gold on the whole outweighs any votes on the members.
    const found: Group = { whole: believed?.isGold ? 2 * whole : whole, members: [] };
    yield* inSlices(members, (task) => found.members.push(this.memberOf(task, rule)));
    return found;
  }

  memberOf(task: string, rule: Rule): Member {
    const oddsIn = (layer: Beliefs): number => logit((layer.of(task)?.outcome ?? layer.blank)[rule.class]);
    const [crowd, own] = [oddsIn(this.#votes), oddsIn(this.#own)];
    const voted = this.#votes.of(task);
    const neighbours = (oddsIn(this.#below) - own) / (voted?.power ?? 1);
    return {
      crowd: voted && logit((voted.corrected ?? chancesOf(voted)!)[rule.class]),
      features: own - crowd,
      neighbours,
    };
  }

  #startOf(task: string): number[] {
    const believed = this.#below.of(task);
    const outcome = believed?.corrected ?? believed?.outcome ?? this.#below.blank;
    const chances: number[] = [];
    for (let c = 0; c < outcome.length; c++) chances.push(Math.max(LEAST, outcome[c]));
    return normalised(chances);
  }
}

/** Whether it moves any member. */
export function binds({ wholes, odds, tilts }: Solution): boolean {
  return wholes.length > 0 || [...odds, ...tilts].some((value) => value !== 0);
}

export function moversIn({ moves }: Adjusted): string[] {
  const most = greatest(moves.map(([, by]) => by));
  return [...new Set(moves.filter(([, by], at) => by >= MOVED || at === most).map(([name]) => name))];
}

function move(adjusted: Adjusted, rules: readonly Rule[], chances: number[]): void {
  for (const rule of rules)
    adjusted.moves.push([rule.name, Math.abs(chances[rule.class] - adjusted.chances[rule.class])]);
  adjusted.chances = chances;
}
