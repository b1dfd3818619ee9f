// The rules over groups, tried on a sample of the groups.
import { quote } from '../../../../messages/wording.js';
import type { Work } from '../../../../messages/work.js';
import { breakingShare, ofCounts, ofPresence } from '../../../../structure/breaches.js';
import { learnPresence } from '../../../../structure/presence-fit.js';
import { logit } from '../../../../maths/chances.js';
import { verdictOf, type Group } from '../../../../structure/presence.js';
import { bitsOf } from '../neighbours.js';
import { groupFinding } from './findings.js';
import type { Fitting, Tested } from './fitting.js';
import type { Rule } from './rules.js';
import type { Solver } from './solver.js';

/** Members in the groups that a rule is tried on. A larger group is left out. */
const MOST_MEMBERS = 12_000;
const MOST_SUSPECTS = 20;

function* sampleOf({ groups, names }: Fitting, solver: Solver, rule: Rule): Work<[string, Group][]> {
  const sample: [string, Group][] = [];
  let room = MOST_MEMBERS;
  for (const name of names) {
    if (groups.sizeOf(name) > room) continue;
    room -= groups.sizeOf(name);
    sample.push([name, yield* solver.groupOf(name, groups.membersOf(name), rule)]);
    if (room === 0) break;
    yield;
  }
  return sample;
}

export function* fitPresence(fitting: Fitting, solver: Solver, rule: Rule): Work<Tested> {
  const sample = yield* sampleOf(fitting, solver, rule);
  const groups = sample.map(([, group]) => group);
  const { presence, gain } = yield* learnPresence(groups, fitting.below.blank[rule.class]);
  const breaches = groups.map((group) =>
    ofPresence(logit(presence.active), group.whole, verdictOf(group, presence).members),
  );
  const fault = `the votes on the whole and those on its members differ on whether it has ${quote(rule.constraint.class)}`;
  const [learnt, ...rest] = testedOn(sample, rule, gain, breaches, fault);
  return [{ ...learnt, presence }, ...rest];
}

export function* testCount(fitting: Fitting, solver: Solver, rule: Rule): Work<Tested> {
  const sample = yield* sampleOf(fitting, solver, rule);
  const prior = fitting.below.blank[rule.class];
  let gain = 0;
  const [ofNone, ofTwo]: number[][] = [[], []];
  for (const [, { members }] of sample) {
    const ratios = members.map(({ crowd }) => (crowd === undefined ? 0 : crowd - logit(prior)));
    const { one, two } = ofCounts(ratios);
    const kept = rule.least === 1 ? one : Math.log((1 + Math.exp(one)) / 2);
    gain += ratios.reduce((sum, ratio) => sum - Math.log(1 - prior + prior * Math.exp(ratio)), kept);
    ofNone.push(-kept);
    ofTwo.push(two - Math.max(kept, one));
  }
  const tested = testedOn(
    sample,
    rule,
    gain,
    ofTwo,
    `the votes give ${quote(rule.constraint.class)} to several members`,
  );
  if (tested[1] || rule.least === 0) return tested;
  return testedOn(sample, rule, gain, ofNone, `the votes give ${quote(rule.constraint.class)} to no member`);
}

function testedOn(
  sample: readonly [string, Group][],
  rule: Rule,
  gain: number,
  breaches: number[],
  fault: string,
): Tested {
  const tasks = sample.reduce(
    (sum, [, { members }]) => sum + members.filter(({ crowd }) => crowd !== undefined).length,
    0,
  );
  const share = breakingShare(breaches);
  const order = [...breaches.keys()].sort((a, b) => breaches[b] - breaches[a]);
  const worst = order
    .slice(0, MOST_SUSPECTS)
    .filter((at) => breaches[at] > 0)
    .map((at) => sample[at][0]);
  return [
    { earned: { source: rule.name, weight: 1, bits: bitsOf(gain, tasks), tasks } },
    share === undefined ? undefined : groupFinding(rule.constraint, fault, share, sample.length, worst[0]),
    worst,
  ];
}
