// What the page of one task needs, in bounded room.
import type { AnswerName } from '../../messages/answers.js';
import type { TaskContent } from '../../messages/chunk.js';
import type { ExplainedVote, ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { spansOfTags } from '../../answers/spans/written.js';
import { classesInOrder } from '../../formats/results/tables.js';
import { briefOf, shortened } from './brief.js';
import type { TaskDetail } from '../source.js';
import { taskRow } from '../tables/tasks.js';

/** Characters of JSON for the answers of a task's votes. Those past it are listed, and not drawn. */
const ANSWERS_ROOM = 400_000;
const MOST_RIVALS = 14;
/** The pages of the other kinds have no room for each vote's shift, which costs one inference a vote. */
const SHIFTED: AnswerName[] = ['class', 'ordinal', 'number', 'spans'];

export function taskDetailOf(view: ProjectView, record: LabelRecord): TaskDetail {
  const { task } = record;
  const { answer } = view.settings;
  const hasShifts = SHIFTED.includes(answer);
  const votes = view.explain(task, hasShifts) ?? [];
  const shared = {
    answer,
    hasShifts,
    reason: view.reason(task) ?? undefined,
    content: contentOf(view, task),
    similar: view.similarTasks(task).map((one) => ({ ...one, about: aboutOf(view, one.task) })),
  };
  if (answer === 'class') return { ...shared, record, votes };
  if (answer === 'ordinal') return { ...shared, record, votes, classes: classesInOrder(view) };
  const { tags, ...rest } = record;
  return {
    ...shared,
    record: { ...rest, label: briefOf(record) ?? record.label },
    votes: bounded(votes),
    tokens: tags?.length,
    rivals: answer === 'pair' ? rivalsOf(view, task, votes) : undefined,
  };
}

/** The part that a person can look at. */
export function contentOf(view: ProjectView, task: string): TaskContent | undefined {
  const { text, tokens, url, width, height } = view.content(task) ?? {};
  return (text ?? tokens ?? url ?? width) === undefined ? undefined : { text, tokens, url, width, height };
}

/** The start of a task's text, for a table. */
export function aboutOf(view: ProjectView, task: string): string | undefined {
  const { text, tokens } = view.content(task) ?? {};
  return shortened(text ?? tokens?.join(' ') ?? '') || undefined;
}

function bounded(votes: ExplainedVote[]): ExplainedVote[] {
  let room = ANSWERS_ROOM;
  return votes.map(({ given: whole, ...vote }) => {
    if (!whole || (whole.left !== undefined && whole.winner === undefined)) return vote;
    const given = whole.tags ? { spans: spansOfTags(whole.tags) } : whole;
    const answer = [briefOf(given) ?? ''];
    room -= room < 0 ? 0 : JSON.stringify(given).length;
    return room < 0 ? { ...vote, answer } : { ...vote, answer, given };
  });
}

/** The items that this one has met most often. */
function rivalsOf(view: ProjectView, item: string, votes: ExplainedVote[]): TaskDetail['rivals'] {
  const meetings = new Map<string, number>();
  for (const { given } of votes) {
    const other = given?.left === item ? given.right : given?.left;
    if (other !== undefined) meetings.set(other, (meetings.get(other) ?? 0) + 1);
  }
  return [...meetings]
    .sort(([, first], [, second]) => second - first)
    .slice(0, MOST_RIVALS)
    .flatMap(([other]) => view.label(other) ?? [])
    .map(taskRow);
}
