// The questions about labels, for a project that ranks items.
import { UNIT, type Label, type Strength } from '../../answers/kind.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { ListedVote } from '../../messages/lists.js';
import type { ExplainedVote, TaskOffer, TasksToCheck, TaskToCheck } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { normalBelow, rounded } from '../../quality/estimate.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import { TERMS, type Items } from '../state/items.js';
import { RETRACTED, stands } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { auditsOf, truthOf } from '../steps/known/audit.js';
import { comparisonId, mirrored, sidesOf } from '../steps/ranking/compare.js';
import { infer, newInference } from '../steps/infer.js';
import { LabelRevision } from './label-record.js';
import { best } from './routing.js';
import { luckOf } from './to-check.js';

/** A doubtful item is tried against this many on each side of it, in the order of scores. */
const NEIGHBOURS = 12;

export function itemRecord(
  project: Project,
  items: Items,
  item: number | undefined,
): LabelRecord | undefined {
  const published = item === undefined ? undefined : items.labels.get(item);
  return (
    published &&
    new LabelRevision(project, items.ids[item!], items.columns.revision[item!], published).record()
  );
}

/** The remembered votes on an item. A vote's shift is what it adds to the item's score. */
export function explainItem(
  project: Project,
  items: Items,
  item: number | undefined,
  withShifts: boolean,
): ExplainedVote[] | undefined {
  if (item === undefined || !items.labels.statusOf(item)) return undefined;
  const { tasks, workers, kind } = project;
  const room = newInference(project);
  const terms = new Float64Array(TERMS);
  const explained: ExplainedVote[] = [];
  for (const task of comparisonsOf(project, items).get(item) ?? []) {
    const side = items.of(task, 0) === item ? 0 : 1;
    const scoreWithout = (omitted: number): number => {
      const { evidence, belief } = infer(project, task, room, (_, place) => place === omitted);
      kind.ranking!.termsOf(evidence, belief, terms);
      const [mean, variance] = evidence.items.subarray(2 * side);
      const strength = {
        mean: (mean / variance + terms[3 * side + 1]) / (1 / variance + terms[3 * side]),
        variance,
      };
      return kind.ranking!.labelOf(strength, 0).answer;
    };
    const whole = scoreWithout(-1);
    const weights = new Map(
      Array.from({ length: room.evidence.length }, (_, vote) => [
        room.evidence.place[vote],
        room.evidence.weight[vote],
      ]),
    );
    for (let place = 0; place < tasks.votes.lengthOf(task); place++) {
      if (explained.length === MOST_WEIGHED) return explained;
      const [worker, marks] = [tasks.votes.worker(task, place), tasks.votes.marks(task, place)];
      if (marks === RETRACTED) continue;
      const given = givenAt(project, items, task, place);
      explained.push({
        worker: workers.ids[worker],
        answer: given.winner === undefined ? [] : [given.winner],
        given,
        weight: workers.statusOf(worker) === 'spammer' ? 0 : rounded(weights.get(place) ?? 0),
        shift: withShifts ? rounded(whole - scoreWithout(place)) + 0 : 0,
      });
    }
  }
  return explained;
}

function givenAt(
  { tasks: { votes }, kind }: Project,
  items: Items,
  task: number,
  place: number,
): AnswerFields {
  const [left, right] = [0, 1].map((side) => items.ids[items.of(task, side)]);
  return stands(votes.marks(task, place))
    ? kind.ranking!.fieldsOf(votes.code(task, place), left, right)
    : { left, right };
}

/** A comparison is open while either of its items is. */
export function comparisonVote(project: Project, items: Items, task: number, place: number): ListedVote {
  const { tasks, kind } = project;
  const id = tasks.ids[task];
  const given = givenAt(project, items, task, place);
  const abstained = given.winner === undefined;
  const vote = { task: id, answer: abstained ? [] : [given.winner!], given, abstained };
  const [answer, gold] = [tasks.votes.answer(task, place), tasks.goldOf(task)];
  if (gold) {
    const label = kind.ranking!.fieldsOf(gold.code, given.left!, given.right!).winner!;
    return {
      ...vote,
      label,
      confidence: 1,
      status: 'gold',
      agrees: abstained ? null : answer.code === gold.code,
    };
  }
  const [left, right] = labelsOf(items, id);
  if (!left || !right) return { ...vote, label: null, confidence: null, status: 'open', agrees: null };
  const { label, confidence } = described(project, items, id);
  const statuses = [0, 1].map((side) => items.labels.statusOf(items.of(task, side)));
  const status = (['open', 'exhausted'] as const).find((one) => statuses.includes(one)) ?? 'settled';
  return {
    ...vote,
    label,
    confidence,
    status,
    agrees: abstained ? null : kind.ranking!.isRight(answer, left, right),
  };
}

/** An item that nobody has compared is any item. */
export function strengthOf({ kind }: Project, items: Items, item: number): Strength {
  const label = items.labels.get(item)?.label;
  return label ? kind.ranking!.strengthOf(label) : { mean: 0, variance: 1 };
}

/** It is kept until the next event, since a page asks of many items in turn. */
const indexed = new WeakMap<Items, { events: number; tasks: Map<number, number[]> }>();

function comparisonsOf(
  { tasks: { window }, counters: { events } }: Project,
  items: Items,
): Map<number, number[]> {
  if (indexed.get(items)?.events === events) return indexed.get(items)!.tasks;
  const tasks = new Map<number, number[]>();
  for (const task of window) {
    for (const item of [items.of(task, 0), items.of(task, 1)])
      (tasks.get(item) ?? tasks.set(item, []).get(item)!).push(task);
  }
  indexed.set(items, { events, tasks });
  return tasks;
}

/** The pairs that would say most, whether or not anyone has compared them. No item comes again before the others have. */
export function nextPairs(project: Project, items: Items, limit: number, id?: string): TaskOffer[] {
  const { workers, kind } = project;
  const worker = id === undefined ? undefined : workers.indexOf(id);
  if (worker !== undefined && workers.banned.has(worker)) return [];
  const { answer, confidence } = items.labels.columns;
  const orZero = (column: ArrayLike<number>, item: number): number =>
    items.labels.statusOf(item) ? column[item] : 0;
  const order = [...items.ids.keys()].sort((a, b) => orZero(answer, a) - orZero(answer, b) || a - b);
  const open = [...order.keys()].filter((at) => (items.labels.statusOf(order[at]) ?? 'open') === 'open');
  const strengths = (at: number): Strength => strengthOf(project, items, order[at]);
  const pairs = new Map<string, [one: number, other: number, bits: number]>();
  for (const [at] of best(open, 4 * limit + NEIGHBOURS, (place) => -orZero(confidence, order[place]))) {
    const own = strengths(at);
    for (
      let near = Math.max(0, at - NEIGHBOURS);
      near <= Math.min(order.length - 1, at + NEIGHBOURS);
      near++
    ) {
      if (near === at) continue;
      const { mean, variance } = strengths(near);
      const [one, other] = [order[Math.min(at, near)], order[Math.max(at, near)]];
      pairs.set(`${one} ${other}`, [
        one,
        other,
        kind.ranking!.bitsOf(own.mean - mean, own.variance + variance),
      ]);
    }
  }
  let waiting = [...pairs.values()].sort((a, b) => b[2] - a[2]);
  const offers: TaskOffer[] = [];
  while (waiting.length > 0 && offers.length < limit) {
    const used = new Set<number>();
    waiting = waiting.filter(([one, other, bits]) => {
      if (used.has(one) || used.has(other) || offers.length === limit) return true;
      const task = presentation(project, items.ids[one], items.ids[other], worker);
      if (task === undefined) return false;
      offers.push({ ...described(project, items, task), bits: rounded(bits) });
      used.add(one).add(other);
      return false;
    });
  }
  return offers;
}

/** The order of a pair that has had fewer votes. None if the worker has seen either. */
function presentation(
  project: Project,
  one: string,
  other: string,
  worker: number | undefined,
): string | undefined {
  const { tasks } = project;
  const ids = [comparisonId(one, other), comparisonId(other, one)].sort();
  if (luckOf(project, ids[0]).next() < 0.5) ids.reverse();
  const [first, second] = ids.map(
    (id) =>
      tasks.peek(id, (task) => {
        const place = worker === undefined ? -1 : tasks.votes.find(task, worker);
        return place >= 0 && tasks.votes.marks(task, place) !== RETRACTED
          ? Infinity
          : tasks.votes.standing[task];
      }) ?? 0,
  );
  return first + second === Infinity ? undefined : ids[first <= second ? 0 : 1];
}

/** Audits are a random sample of the remembered comparisons. Gold goes to those that many have voted on, and are one-sided. */
export function pairsToCheck(project: Project, items: Items, limit: number): TasksToCheck {
  const { tasks } = project;
  const unchecked = tasks.window
    .filter(
      (task) =>
        tasks.votes.standing[task] > 0 &&
        !tasks.goldOf(task) &&
        [0, 1].every((side) => items.labels.statusOf(items.of(task, side))),
    )
    .filter((task) => !truthOf(project, tasks.ids[task]));
  const seen = new Set<string>();
  const take = (valueOf: (task: number) => number): TaskToCheck[] => {
    const chosen: TaskToCheck[] = [];
    for (const [task] of best(unchecked, 2 * limit + seen.size, valueOf)) {
      const id = tasks.ids[task];
      const mirror = mirrored({ task: id }).task;
      if (chosen.length === limit || seen.has(id) || truthOf(project, mirror)) continue;
      seen.add(id).add(mirror);
      chosen.push(described(project, items, id));
    }
    return chosen;
  };
  const luck = (task: number): number => luckOf(project, tasks.ids[task]).next();
  return { audit: take(luck), gold: take((task) => tasks.votes.standing[task] - luck(task)) };
}

/** Whether the published scores put each audited pair in its true order. Nobody need have compared the two. */
export function* auditedPairs(project: Project, items: Items): Iterable<boolean> {
  for (const [id, truth] of auditsOf(project)) {
    const [left, right] = labelsOf(items, id);
    const isGold = project.tasks.peek(id, (task) => project.tasks.goldOf(task));
    if (left && right && !isGold) yield project.kind.ranking!.isRight(truth, left, right);
  }
}

/** A comparison's label is its likelier winner. */
function described(project: Project, items: Items, id: string): TaskToCheck {
  const { tasks } = project;
  const [left, right] = sidesOf(id)!;
  const [one, other] = [left, right].map((side) => strengthOf(project, items, items.indexOf(side)!));
  const lead = (one.mean - other.mean) / Math.sqrt(one.variance + other.variance);
  const votes = tasks.peek(id, (task) => tasks.votes.standing[task]) ?? 0;
  const confidence = Math.round(UNIT * normalBelow(Math.abs(lead))) / UNIT;
  return { task: id, left, right, label: lead >= 0 ? left : right, confidence, votes };
}

function labelsOf(items: Items, id: string): (Label | undefined)[] {
  const indices = sidesOf(id)!
    .slice(0, 2)
    .map((side) => items.indexOf(side!));
  return indices.map((item) => (item === undefined ? undefined : items.labels.get(item)?.label));
}
