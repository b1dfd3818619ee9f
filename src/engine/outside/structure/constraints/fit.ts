// What the votes say of each constraint: what it has to learn, how well it predicts them, and whether they break it.
import { nameOf } from '../../../../messages/constraints.js';
import { inSlices, type Work } from '../../../../messages/work.js';
import type { SourceHost } from '../../source.js';
import type { Groups } from '../groups.js';
import { nothingEarned } from '../neighbours.js';
import { shuffledWindow } from '../../window.js';
import { unseenFinding } from './findings.js';
import type { Fitting, Tested } from './fitting.js';
import { fitPresence, testCount } from './group-fit.js';
import { keyOf, type Found, type Rule } from './rules.js';
import { fitShares } from './share-fit.js';

/** Voted tasks after which a class that none has been given is taken for a slip. */
const UNSEEN_AFTER = 200;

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
