// What is said of items and of their comparisons.
import { UNIT, type Label, type Strength } from '../../answers/kind.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { ListedVote } from '../../messages/lists.js';
import type { ExplainedVote, TaskToCheck } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { normalBelow } from '../../maths/chances.js';
import { rounded } from '../../maths/rounding.js';
import { LabelRevision } from '../queries/label-record.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import type { Project } from '../state/project.js';
import { RETRACTED, stands } from '../state/tasks/marks.js';
import { infer, newInference } from '../steps/infer.js';
import { auditsOf } from '../steps/known/audit.js';
import { TERMS, type Items } from './items.js';
import { sidesOf } from './sides.js';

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

/** Whether the published scores put each audited pair in its true order. Nobody need have compared the two. */
export function* auditedPairs(project: Project, items: Items): Iterable<boolean> {
  for (const [id, truth] of auditsOf(project)) {
    const [left, right] = labelsOf(items, id);
    const isGold = project.tasks.peek(id, (task) => project.tasks.goldOf(task));
    if (left && right && !isGold) yield project.kind.ranking!.isRight(truth, left, right);
  }
}

/** A comparison's label is its likelier winner. */
export function described(project: Project, items: Items, id: string): TaskToCheck {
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
