// One task, as it is put to a reviewer or an auditor.
import { type Sides, sidesOf } from '../../engine/ranking/sides.js';
import type { AnswerFields, AnswerName } from '../../messages/answers.js';
import type { TaskContent } from '../../messages/chunk.js';
import type { ExplainedVote, ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { classesInOrder } from '../../formats/results/tables.js';
import { contentOf, taskDetailOf } from '../answers/details.js';
import type { TaskDetail } from '../source.js';
import { reasonOf } from './queue.js';
import type { Reason } from './reasons.js';

export interface Question {
  task: string;
  answer: AnswerName;
  /** In one order for every task, so that a class keeps its key and the order gives no label away. */
  classes: string[];
  /** Whether an answer may name a class that no vote has. */
  takesNewClasses: boolean;
  content?: TaskContent;
  /** For a comparison. */
  sides?: { item: string; content?: TaskContent }[];
  /** For spans that count tokens: how many there are. */
  tokens?: number;
  /** A blind question has none. */
  crowd?: Crowd;
}

/** What has been said of the task. */
export interface Crowd {
  /** None for a comparison, which has no label of its own. */
  detail?: TaskDetail;
  votes: ExplainedVote[];
  reason?: Reason;
  /** The label, as a known answer would give it. */
  label?: AnswerFields;
  /** The gold that the task has, as it would be sent again. */
  gold?: AnswerFields;
}

/** Undefined if the project has no such task. */
export function questionOf(view: ProjectView, task: string, isBlind: boolean): Question | undefined {
  const { answer } = view.settings;
  const shared = { task, answer, classes: classesInOrder(view), takesNewClasses: !view.classesDeclared };
  if (answer === 'pair') {
    const sides = sidesOf(task);
    return sides && { ...shared, ...comparison(view, sides, isBlind) };
  }
  const record = view.label(task);
  if (!record) return undefined;
  const question = { ...shared, content: contentOf(view, task), tokens: record.tags?.length };
  if (isBlind) return question;
  const { votes, ...detail } = taskDetailOf(view, record);
  const crowd = {
    detail: { ...detail, content: undefined, votes: [] },
    votes,
    reason: reasonOf(record, view.settings),
    label: answerOf(answer, record),
    gold:
      record.status !== 'gold' ? undefined : record.tags ? { tags: record.tags } : answerOf(answer, record),
  };
  return { ...question, crowd };
}

function comparison(view: ProjectView, [left, right, about]: Sides, isBlind: boolean): Partial<Question> {
  const sides = [left, right].map((item) => ({ item, content: contentOf(view, item) }));
  const question = { sides, content: about === undefined ? undefined : contentOf(view, about) };
  if (isBlind) return question;
  const votes = (view.explain(left, false) ?? []).filter(({ given }) =>
    [given?.left, given?.right].includes(right),
  );
  const [one, other] = [left, right].map((item) => view.label(item)?.score ?? 0);
  const label = { left, right, winner: one >= other ? left : right };
  return { ...question, crowd: { votes, reason: 'disputed', label } };
}

/** As for a vote on the page, tags are given as spans of tokens. */
function answerOf(answer: AnswerName, record: LabelRecord): AnswerFields {
  const { label, value, labels, text, spans, boxes, polygons } = record;
  if (answer === 'class' || answer === 'ordinal') return { label };
  return {
    value,
    labels,
    text,
    polygons,
    spans: spans?.map(({ start, end, label }) => ({ start, end, label })),
    boxes: boxes?.map(({ x, y, width, height, label }) => ({ x, y, width, height, label })),
  };
}
