// The tilt that keeps each share within its bounds.
import type { Work } from '../../../../messages/work.js';
import { clamp } from '../../../../maths/numbers.js';
import { rounded } from '../../../../maths/rounding.js';
import { labelled, quotaTilts } from '../../../../structure/quota.js';
import { bitsOf } from '../neighbours.js';
import { shuffledWindow } from '../../window.js';
import { shareFinding } from './findings.js';
import type { Fitting, Tested } from './fitting.js';
import type { Rule } from './rules.js';
import type { Solution, Solver } from './solver.js';

/** A share is held over this many remembered tasks, with this cap on its tilt. */
const SHARE = { least: 30, most: 50_000, cap: 10 };
/** A share disagrees with the votes at this tilt, if they are this many deviations of a sample outside its bounds. */
const BREACH = { tilt: 0.8, deviations: 4 };

/** A share is of the tasks that have votes or gold, as `some` has left them. A task that stands for a group is not one. */
export function* fitShares({ host, groups, below }: Fitting, solver: Solver): Work<[Rule, Tested][]> {
  const { shares, some } = solver.rules;
  const [free, fixed]: number[][][] = [[], []];
  const solutions = new Map<string, Solution>();
  for (const [looked, task] of (shares.length > 0
    ? shuffledWindow(host).slice(0, SHARE.most)
    : []
  ).entries()) {
    if (looked % 64 === 0) yield;
    const believed = below.under().of(task);
    if (!believed || (some.length > 0 && groups.sizeOf(task) > 0)) continue;
    const group = some.length > 0 ? host.tasks.contents.get(task)?.group : undefined;
    if (group && !solutions.has(group))
      solutions.set(group, { ...(yield* solver.solve(group, groups.membersOf(group))), odds: [], tilts: [] });
    (believed.isGold ? fixed : free).push(
      solver.ofMember(task, group ? solutions.get(group) : undefined).chances,
    );
  }
  const all = [...free, ...fixed];
  const tasks = all.length;
  if (tasks < SHARE.least) return [];
  const bounds = shares.map((rule) => ({
    class: rule.class,
    least: rule.least * tasks,
    most: rule.most * tasks,
  }));
  const tilts = quotaTilts(free, fixed, bounds, SHARE.cap);
  return shares.map((rule, at) => {
    const [tilt, share] = [tilts[at], labelled(all, rule.class) / tasks];
    const mean = all.reduce((sum, chances) => sum + chances[rule.class], 0) / tasks;
    const logMean = (chance: number): number => Math.log1p(chance * Math.expm1(tilt));
    const gain = free.reduce((sum, chances) => sum + logMean(chances[rule.class]) - logMean(mean), 0);
    const bound = clamp(share, rule.least, rule.most);
    const deviation = Math.sqrt(Math.max(bound * (1 - bound), 1 / tasks) / tasks);
    const isBroken =
      Math.abs(tilt) >= BREACH.tilt && Math.abs(share - bound) >= BREACH.deviations * deviation;
    const earned = { source: rule.name, weight: rounded(Math.abs(tilt)), bits: bitsOf(gain, tasks), tasks };
    return [rule, [{ tilt, earned }, isBroken ? shareFinding(rule.constraint, share, tasks) : undefined]];
  });
}
