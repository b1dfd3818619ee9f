import { nameOf, type Constraint } from '../../../../messages/constraints.js';
import type { EarnedWeight } from '../../../../messages/project-view.js';
import { unlearnt, type Presence } from '../../../../structure/presence.js';
import type { Bound } from '../../../../structure/projection.js';
import type { SourceHost } from '../../source.js';

/** What has been found of one constraint. */
export interface Found {
  /** The constraint, as JSON. One that is changed starts anew. */
  key: string;
  earned: EarnedWeight;
  hasAlerted: boolean;
  /** If the votes disagreed with it at the last fit: the groups that broke it most, and their sizes then. */
  suspects?: [group: string, size: number][];
  tilt?: number;
  presence?: Presence;
}

export interface Rule extends Bound {
  constraint: Constraint;
  name: string;
  /** Of a share. */
  tilt: number;
  /** Of `some`. */
  presence: Presence;
}

/** In the order in which they apply. A rule waits until its class has been seen. */
export interface Rules {
  some: Rule[];
  shares: Rule[];
  counts: Rule[];
}

export function keyOf({ rule, class: name, min, max, name: own }: Constraint): string {
  return JSON.stringify([rule, name, min, max, own]);
}

/** `blank` is the chance of each class before any vote. */
export function rulesOf(
  { settings, classes }: SourceHost,
  found: readonly Found[],
  blank: Float64Array,
): Rules {
  const rules: Rules = { some: [], shares: [], counts: [] };
  for (const constraint of classes.names.length < 2 ? [] : settings.constraints) {
    const index = classes.indexOf(constraint.class);
    if (index === undefined) continue;
    const { rule, min = 0, max = 1 } = constraint;
    const { tilt = 0, presence = unlearnt(blank[index]) } =
      found.find(({ key }) => key === keyOf(constraint)) ?? {};
    const [least, most] = rule === 'exactlyOne' ? [1, 1] : [min, max];
    const list = rule === 'some' ? rules.some : rule === 'share' ? rules.shares : rules.counts;
    list.push({ constraint, name: nameOf(constraint), class: index, least, most, tilt, presence });
  }
  return rules;
}
