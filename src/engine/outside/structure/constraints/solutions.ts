// A small group is solved whenever it is looked at. A large one keeps its solution, and is solved again when that matters,
// so that a vote costs no more as its group grows.
import { Recent } from '../../../../columns/recent.js';
import { finish, type Work } from '../../../../messages/work.js';
import { RECENT_BYTES, type Beliefs } from '../../source.js';
import type { Groups } from '../groups.js';
import type { Records } from '../records.js';
import { keyOf } from './rules.js';
import type { Solution, Solver } from './solver.js';

export const SMALL_GROUP = 100;
/** A large group is solved again once this share of its members has changed, or one that has this much of a count. */
const STALE = { share: 1 / 8, chance: 0.25 };
/** About what a solution takes in memory. */
const SOLUTION_BYTES = 1000;

export interface KeptSolution extends Solution {
  /** Of the rules that it solves. */
  key: string;
  changes: number;
  /** By rule: the member that is likeliest to have its class by the evidence below, and that chance. */
  leaders: [task: string, chance: number][];
}

export class Solutions {
  readonly #groups: Groups;
  readonly #kept: Records<KeptSolution>;
  readonly #below: Beliefs;
  readonly #key: string;
  readonly #small = new Recent<string, Solution>(RECENT_BYTES, () => SOLUTION_BYTES);

  constructor(
    readonly solver: Solver,
    below: Beliefs,
    groups: Groups,
    kept: Records<KeptSolution>,
  ) {
    this.#groups = groups;
    this.#kept = kept;
    this.#below = below;
    this.#key = [...solver.rules.some, ...solver.rules.counts]
      .map(({ constraint }) => keyOf(constraint))
      .join();
  }

  get hasGroupRules(): boolean {
    return this.#key !== '';
  }

  /** Undefined if nothing is known of the group. */
  of(group: string): Solution | undefined {
    const size = this.hasGroupRules ? this.#groups.sizeOf(group) : 0;
    if (size === 0) return undefined;
    const solve = (): Solution => finish(this.solver.solve(group, this.#groups.membersOf(group)));
    const solution = size > SMALL_GROUP ? this.#keptOf(group) : this.#small.get(group, solve);
    return solution?.isKnown ? solution : undefined;
  }

  /** For when these tasks of a group have changed. Returns its members, if their labels are to go out together. */
  *note(group: string, changed: readonly string[]): Work<string[]> {
    if (this.#groups.sizeOf(group) <= SMALL_GROUP) {
      if (this.#kept.get(group)) this.#kept.set(group, undefined);
      return this.#groups.membersOf(group);
    }
    const kept = this.#keptOf(group);
    const changes = (kept?.changes ?? 0) + changed.length;
    const isStale = changes >= STALE.share * this.#groups.sizeOf(group);
    if (!kept || isStale || changed.some((task) => this.#matters(task, group, kept)))
      return yield* this.renew(group);
    this.#kept.set(group, { ...kept, changes });
    return [];
  }

  /** Solves a large group, and returns its members. */
  *renew(group: string): Work<string[]> {
    const { some, counts } = this.solver.rules;
    const members = this.#groups.membersOf(group);
    const solution = yield* this.solver.solve(group, members);
    const leaders = [...some, ...counts].map((): [string, number] => ['', 0]);
    for (const [looked, task] of members.entries()) {
      if (looked % 128 === 0) yield;
      const outcome = this.#below.of(task)?.outcome;
      [...some, ...counts].forEach((rule, at) => {
        if (outcome && outcome[rule.class] > leaders[at][1]) leaders[at] = [task, outcome[rule.class]];
      });
    }
    this.#kept.set(group, { ...solution, key: this.#key, changes: 0, leaders });
    return members;
  }

  #keptOf(group: string): KeptSolution | undefined {
    const kept = this.#kept.get(group);
    return kept?.key === this.#key ? kept : undefined;
  }

  /** Few do: a new leader comes ever more rarely, and a count has room for few with a large share. */
  #matters(task: string, group: string, kept: KeptSolution): boolean {
    const { some, counts } = this.solver.rules;
    const believed = this.#below.of(task);
    if (kept.leaders.some(([leader]) => leader === task)) return true;
    if (!believed) return false;
    if (task === group || !kept.isKnown) return true;
    const { chances } = this.solver.ofMember(task, kept);
    return (
      [...some, ...counts].some((rule, at) => believed.outcome[rule.class] > kept.leaders[at][1]) ||
      counts.some((rule) => chances[rule.class] > STALE.chance)
    );
  }
}
