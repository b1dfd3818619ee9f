import { quote } from '../../../messages/wording.js';
import type { Fields } from '../../checks/field.js';
import { readAs, whyOtherKind } from '../../doubts/kinds.js';
import { groupedBy } from '../../counting.js';
import { FORMATS, OTHER_KINDS } from '../../layouts/answers/formats.js';
import type { Question } from '../../reading/questions.js';
import { NO_ANSWER, type Reading } from '../../reading/reading.js';
import { contentOf } from './content.js';
import { answersIn, choicesOf, isReadAs, kindOf, type Reply } from './replies.js';

/** One worker's work on one task. */
export interface Work {
  task: unknown;
  worker: unknown;
  replies: Reply[];
  /** Whether it is an expert's answer that the platform marks as the truth. */
  isGold?: boolean;
  /** The platform's id for this work, by which a later deletion names it. */
  ref?: unknown;
  /** Whether the tool leaves out a question to which the answer was "nothing here". */
  omitsEmpty?: boolean;
  /** What the task showed, and the width and the height of its picture. */
  data?: Fields;
  size?: Fields;
}

/** By reading, the work so far of a tool that shows a question only once somebody has marked something for it. */
const EARLIER = new WeakMap<Reading, Work[]>();

export function addWork(work: Work, reading: Reading): void {
  const { replies, data } = work;
  const { format, kind, questions, options } = reading;
  const spoilt =
    format &&
    replies.find((reply) => reply.unread !== undefined && reply.kind === kind && isAsked(reply, reading));
  if (spoilt) return reading.skipUnread(spoilt.unread!);
  const isKept = options.allQuestions === true && work.omitsEmpty === true && format?.nothing !== undefined;
  const known = isKept ? questions.accepted.length : 0;
  const asked = answersOf(replies, reading);
  if (isKept) {
    const earlier = EARLIER.get(reading) ?? [];
    for (const question of questions.accepted.slice(known))
      for (const other of earlier) addAnswer(other, question, format.nothing, reading);
    earlier.push({ ...work, replies: [] });
    EARLIER.set(reading, earlier);
  }
  const answers = asked.flatMap(({ question, choices }): [Question | undefined, unknown][] =>
    answersIn(choices, kind, data).map((answer) => [question, answer]),
  );
  if (format?.nothing !== undefined) {
    const unanswered = questionsLeftEmpty(work, reading).filter(
      (empty) => !asked.some(({ question }) => question.id === (empty ?? question).id),
    );
    for (const question of unanswered) answers.push([question, format.nothing]);
  }
  accountForOthers(replies, answers.length > 0 || isKept, reading);
  for (const [question, label] of answers) addAnswer(work, question, label, reading);
}

function addAnswer(work: Work, question: Question | undefined, label: unknown, reading: Reading): void {
  const { task, worker, isGold, data, size } = work;
  // Separate installs give out the same ids.
  const ref = reading.options.filePerWorker ? undefined : work.ref;
  if (reading.wantsContent && reading.kind !== 'pair' && data)
    reading.addContent(task, contentOf(data, size), question);
  if (isGold) reading.addGold(task, label, undefined, question, ref);
  else reading.add('votes', { task, worker, label, ref }, undefined, question);
}

/** What was chosen for each question that is read and was answered. */
export function answersOf(replies: Reply[], reading: Reading): { question: Question; choices: unknown[] }[] {
  const { questions, kind, line } = reading;
  const asked = replies.filter(
    (reply) =>
      isReadAs(kind, reply, questions.isWanted(reply.question)) && questions.accepts(reply.question, line),
  );
  return groupedBy(asked, ({ question }) => question.id)
    .map((same) => ({ question: same[0].question, choices: choicesOf(same) }))
    .filter(({ choices }) => choices.length > 0);
}

function isAsked({ question }: Reply, { questions }: Reading): boolean {
  return !questions.isChosen || questions.isWanted(question);
}

/** The questions that the worker saw and marked nothing for. Undefined stands for the one question that is read. */
function questionsLeftEmpty({ replies, omitsEmpty }: Work, reading: Reading): (Question | undefined)[] {
  const { accepted } = reading.questions;
  const empty = replies.filter(
    (reply) => reply.value !== null && choicesOf([reply]).length === 0 && isAsked(reply, reading),
  );
  const seen = accepted.filter(({ id }) => omitsEmpty || empty.some(({ question }) => question.id === id));
  // The first work of a file may be empty, and so does not show which question that is.
  return accepted.length === 0 && (omitsEmpty || empty.length > 0) && !reading.options.allQuestions
    ? [undefined]
    : seen;
}

/** Says what was left out. If that is all there is, or what was asked for, the file is of its kind. */
function accountForOthers(replies: Reply[], isAnswered: boolean, reading: Reading): void {
  const { questions, report, options, line } = reading;
  const others = replies.filter(
    (reply) => !isReadAs(reading.kind, reply, questions.isWanted(reply.question)),
  );
  const kinds = OTHER_KINDS.flatMap((kind) =>
    others
      .filter((reply) => reply.unread === undefined && kindOf(reply) === kind)
      .map(({ question }) => ({ kind, question })),
  );
  for (const { kind, question } of kinds) {
    const name = question.aliases?.[0] ?? question.id;
    if (questions.isWanted(question))
      throw report.doubt(whyOtherKind(kind, `in ${quote(name)}`, options.answer), [readAs(kind, true)], {
        line,
      });
    if (isAnswered && !questions.isChosen && !options.allQuestions)
      report.note(`the question ${quote(name)} was not read; --question chooses its ${FORMATS[kind].noun}`);
  }
  for (const reply of options.allQuestions ? others : [])
    if (reply.unread === undefined && choicesOf([reply]).length > 0) questions.passOver(reply.question);
  const unread = others.find((reply) => reply.unread !== undefined && isAsked(reply, reading))?.unread;
  if (isAnswered) {
    if (unread !== undefined) report.warn(`${unread} cannot be aggregated, and were left out`, line);
  } else if (kinds.length > 0 && !questions.isChosen) reading.skipKind(kinds[0].kind);
  else if (unread !== undefined) reading.skipUnread(unread);
  else reading.skip(NO_ANSWER);
}
