import { whyOtherKind } from '../../doubts/kinds.js';
import type { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';
import { labelColumns } from './columns.js';
import type { AnswerColumns } from './format.js';
import { FORMATS, OTHER_KINDS } from './formats.js';
import type { OtherKind } from '../../files/options.js';

interface Named {
  kind: OtherKind;
  answers: AnswerColumns;
}

/**
 * The kind that a table's names say. A table with a task and a column for a class was read as classes by release 0.1.0,
 * so there only the votes can show another kind. That holds for gold too, unless the votes are of another kind.
 */
export function namedKind(header: Header, reading: Reading): Named | undefined {
  const { role, format, options } = reading;
  if (role !== 'votes' && role !== 'gold' && role !== 'audits') return undefined;
  if (
    role === 'votes' &&
    (options.wide || options.rowPerWorker || options.question !== undefined || options.allQuestions)
  )
    return undefined;
  const hasTask = header.candidates('task').length > 0;
  const hasClass = labelColumns(header, reading).length > 0 || header.candidates('oneOf').length > 0;
  const keepsClass = !format && hasTask && hasClass;
  if (keepsClass && (role === 'votes' || reading.evidence.head.length > 0 || options.answer))
    return undefined;
  const hasWorker = role !== 'votes' || header.candidates('worker').length > 0;
  const named = OTHER_KINDS.flatMap((kind) => {
    const answers = FORMATS[kind].columns(header, reading);
    if (
      !answers?.areNamed ||
      (hasClass &&
        !answers.columns.some((column) => labelColumns(header, reading).includes(column)) &&
        !answers.needNoTask)
    )
      return [];
    return answers.needNoTask || (hasTask && hasWorker) ? [{ kind, answers }] : [];
  });
  // A column may be there and never be filled.
  const isFilled = ({ answers }: Named): boolean => header.examples(answers.columns[0]).length > 0;
  return named.find(isFilled) ?? named.at(0);
}

/** Throws if the names say another kind than is being read. Known answers that come with no votes are of their own kind. */
export function settleKind(header: Header, reading: Reading): void {
  const { format, options, role, report, line } = reading;
  if (format?.columns(header, reading)?.areNamed) return;
  const named = namedKind(header, reading);
  if (!named || named.kind === reading.kind) return;
  // One cell may well be of the kind that was asked for: `labels` of one class each, or a `text` that is a number.
  const isOneCell = named.answers.columns.length === 1 && FORMATS[named.kind].isPlain;
  if (
    isOneCell &&
    (format
      ? format.columns(header, reading)
      : options.answer !== undefined || (role !== 'votes' && reading.evidence.head.length > 0))
  )
    return;
  if (role !== 'votes' && options.answer === undefined && reading.evidence.head.length === 0)
    return reading.adopt(named.kind);
  const seen = `in ${header.list(named.answers.columns)}`;
  if (role !== 'votes') throw report.error(whyOtherKind(named.kind, seen, reading.kind), line);
  const advice = { options: { answer: named.kind }, meaning: '', isSure: true };
  throw report.doubt(whyOtherKind(named.kind, seen, options.answer), [advice], { line });
}
