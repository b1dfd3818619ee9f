// What the votes say of each constraint: what it has to learn, how well it predicts them, and whether they break it.
import { nameOf } from '../../../../messages/constraints.js';
import { inSlices, type Work } from '../../../../messages/work.js';
import { clamp, rounded } from '../../../../quality/estimate.js';
import { breakingShare, ofCount, ofPresence } from '../../../../structure/breaches.js';
import { learnPresence, logit, verdictOf, type Group } from '../../../../structure/presence.js';
import { labelled, quotaTilts } from '../../../../structure/quota.js';
import type { Finding } from '../../../state/alerts.js';
import type { Beliefs, SourceHost } from '../../source.js';
import type { Groups } from '../groups.js';
import { nothingEarned, shuffledWindow } from '../neighbours.js';
import { groupFinding, shareFinding, unseenFinding } from './findings.js';
import { keyOf, type Found, type Rule } from './rules.js';
import type { Solution, Solver } from './solver.js';

/** Members in the groups that a rule is tried on. A larger group is left out. */
const MOST_MEMBERS = 12_000;
const MOST_SUSPECTS = 20;
/** A share is held over this many remembered tasks, with this cap on its tilt. */
const SHARE = { least: 30, most: 50_000, cap: 10 };
/** A share disagrees with the votes at this tilt, if they are this many deviations of a sample outside its bounds. */
const BREACH = { tilt: 0.8, deviations: 4 };
/** Voted tasks after which a class that none has been given is taken for a slip. */
const UNSEEN_AFTER = 200;

export interface Fitting {
  host: SourceHost;
  groups: Groups;
  /** Of the groups that remembered tasks are in, or stand for. */
  names: readonly string[];
  below: Beliefs;
  isFlush: boolean;
  isFilling: boolean;
  solverOf(found: readonly Found[]): Solver;
}

export function* groupsIn(host: SourceHost, groups: Groups): Work<string[]> {
  const names = new Set<string>();
  const hasGroupRules = host.settings.constraints.some(({ rule }) => rule !== 'share');
  yield* inSlices(hasGroupRules ? shuffledWindow(host) : [], (task) => {
    const group = host.tasks.contents.get(task)?.group;
    if (group) names.add(group);
    if (groups.sizeOf(task) > 0) names.add(task);
  });
  return [...names];
}

export function* fitRules(fitting: Fitting, before: readonly Found[]): Work<Found[]> {
  const { host, groups, solverOf, isFlush, isFilling } = fitting;
  const found = host.settings.constraints.map((constraint): Found => {
    const key = keyOf(constraint);
    const hasAlerted = before.some((other) => other.key === key && other.hasAlerted);
    return { key, hasAlerted, earned: nothingEarned(nameOf(constraint), 0) };
  });
  const note = (at: number, [learnt, finding, worst = []]: Tested): void => {
    Object.assign(found[at], learnt);
    if (!finding || found[at].hasAlerted) return;
    // A group whose members are still coming may seem to break a rule, and the first votes may seem to break a share.
    const { suspects } = before.find(({ key }) => key === found[at].key) ?? {};
    const areWhole = worst.length > 0 && !isFilling;
    if (isFlush || areWhole || suspects?.every(([group, size]) => groups.sizeOf(group) === size)) {
      host.alerts.raise(finding);
      found[at].hasAlerted = true;
    } else found[at].suspects = worst.map((group) => [group, groups.sizeOf(group)]);
  };
  const placeOf = (rule: Rule): number => host.settings.constraints.indexOf(rule.constraint);
  host.settings.constraints.forEach((constraint, at) => {
    if (host.classes.indexOf(constraint.class) === undefined && host.tasks.window.length >= UNSEEN_AFTER)
      note(at, [{}, unseenFinding(constraint, host.tasks.window.length)]);
  });
  const solver = solverOf(found);
  for (const rule of solver.rules.some) note(placeOf(rule), yield* fitPresence(fitting, solver, rule));
  for (const rule of solver.rules.counts) note(placeOf(rule), yield* testCount(fitting, solver, rule));
  for (const [rule, tested] of yield* fitShares(fitting, solverOf(found))) note(placeOf(rule), tested);
  return found;
}

type Tested = [learnt: Partial<Found>, finding: Finding | undefined, worst?: string[]];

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

function* fitPresence(fitting: Fitting, solver: Solver, rule: Rule): Work<Tested> {
  const sample = yield* sampleOf(fitting, solver, rule);
  const groups = sample.map(([, group]) => group);
  const { presence, gain } = yield* learnPresence(groups, fitting.below.blank[rule.class]);
  const breaches = groups.map((group) =>
    ofPresence(logit(presence.active), group.whole, verdictOf(group, presence).members),
  );
  const [learnt, ...rest] = testedOn(sample, rule, gain, breaches);
  return [{ ...learnt, presence }, ...rest];
}

function* testCount(fitting: Fitting, solver: Solver, rule: Rule): Work<Tested> {
  const sample = yield* sampleOf(fitting, solver, rule);
  const prior = fitting.below.blank[rule.class];
  let gain = 0;
  const breaches = sample.map(([, { members }]) => {
    const ratios = members.map(({ crowd }) => (crowd === undefined ? 0 : crowd - logit(prior)));
    const { breach, one } = ofCount(ratios, rule.least === 0);
    gain += ratios.reduce((sum, ratio) => sum - Math.log(1 - prior + prior * Math.exp(ratio)), one);
    return breach;
  });
  return testedOn(sample, rule, gain, breaches);
}

function testedOn(sample: readonly [string, Group][], rule: Rule, gain: number, breaches: number[]): Tested {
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
    share === undefined ? undefined : groupFinding(rule.constraint, share, sample.length, worst[0]),
    worst,
  ];
}

/** A share is of the tasks that have votes or gold, as `some` has left them. A task that stands for a group is not one. */
function* fitShares({ host, groups, below }: Fitting, solver: Solver): Work<[Rule, Tested][]> {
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

function bitsOf(gain: number, tasks: number): number {
  return tasks > 0 ? rounded(gain / tasks / Math.LN2) + 0 : 0;
}
