// What the formats share in finding their columns and reading their cells.
import { quote } from '../../../messages/wording.js';
import { type Fields, invalid } from '../../checks/field.js';
import type { ReadOptions } from '../../files/options.js';
import { nestedIn, withoutPointZero } from '../cells.js';
import { bareName, hasUsualName } from '../column-names.js';
import { NO_COLUMN } from '../column-roles.js';
import type { Header } from '../header.js';
import type { ReadingState } from '../../reading/reading-state.js';
import { decimalOf, numberIn } from '../decimals.js';
import type { AnswerColumns } from './format.js';
import { isId, isTime, isUsage } from '../hints.js';
import { composed } from '../../files/text/text.js';

/** The first column whose bare name fits. */
export function columnLike(header: Header, pattern: RegExp): number | undefined {
  return header.where((name) => pattern.test(bareName(name))).at(0);
}

/** The columns that hold a class in a file of this role. */
export function labelColumns(header: Header, { role }: ReadingState): number[] {
  return header.candidates(role === 'votes' ? 'label' : 'truth');
}

/** The column that a flag names or that is called the truth, or else the kind's own, or else the one that would hold a class. */
export function answerColumn(
  header: Header,
  reading: ReadingState,
  own: number | undefined,
): number | undefined {
  const labels = labelColumns(header, reading);
  const isFlagged =
    reading.role === 'votes'
      ? header.given('label') !== undefined
      : header.where((name) => hasUsualName(name, 'gold') || hasUsualName(name, 'unusedTruth'), labels)
          .length > 0;
  return (isFlagged ? undefined : own) ?? (labels.length === 1 ? labels[0] : undefined);
}

const EXTRAS = ['project', 'confidence', 'segment', 'gold', 'unusedTruth', 'abstain', 'retract'] as const;

/** The columns beside `used` that could hold an answer. */
export function otherColumns(header: Header, used: number[]): number[] {
  const keys = [...header.candidates('task'), ...header.candidates('worker')].flatMap((column) =>
    header.partsOf(column),
  );
  const describesVote = (name: string): boolean =>
    [isId, isTime, isUsage].some((hint) => hint(name)) || EXTRAS.some((role) => hasUsualName(name, role));
  return header
    .where((name) => !describesVote(name))
    .filter((column) => !used.includes(column) && !keys.includes(column));
}

export function differsOnTask(header: Header, column: number): boolean {
  const [task] = header.candidates('task');
  return task !== undefined && header.variesWithin(task, column);
}

/** An answer in one cell. An empty cell says `nothing`, and JSON's null is no answer. */
export function oneCell(header: Header, column: number, nothing: unknown): AnswerColumns {
  return {
    columns: [column],
    valueOf: (cells) => header.value(cells, column) ?? (cells[column] == null ? undefined : nothing),
  };
}

/** One part of an answer a row, in a column for each of its fields. A row with no coordinates says "nothing here". */
export function partRows(
  header: Header,
  reading: ReadingState,
  fields: Record<string, number>,
): AnswerColumns {
  const label = answerColumn(header, reading, undefined) ?? columnLike(header, PART_CLASS) ?? NO_COLUMN;
  const entries = Object.entries(fields);
  const places = Object.values(fields);
  const columns = [...places, label].filter((column) => column !== NO_COLUMN);
  const decimal = decimalOf(places.flatMap((column) => header.examples(column))) ?? reading.options.decimal;
  const differs = (column: number): boolean => differsOnTask(header, column);
  // A region that is the same for all of a task's workers was shown to them, and something else is the answer.
  const isShown = header.sample
    ? !places.some(differs) && otherColumns(header, places).some(differs)
    : reading.role === 'votes' && otherColumns(header, columns).length > 0;
  return {
    columns,
    areNamed: !isShown,
    areParts: true,
    valueOf(cells) {
      const part: Fields = {};
      for (const [name, column] of entries) part[name] = numberIn(header.value(cells, column), decimal);
      const isEmpty = Object.values(part).every((value) => value === undefined || isMissingMark(value));
      return isEmpty ? [] : [{ ...part, label: classInCell(header.value(cells, label)) }];
    },
  };
}

const PART_CLASS = /^(labels?|labelname|classname|categoryname|entity|entitytype|type)$/;

function classInCell(cell: unknown): unknown {
  const nested = nestedIn(cell);
  return Array.isArray(nested) ? nested[0] : withoutPointZero(cell);
}

function isMissingMark(value: unknown): boolean {
  return typeof value === 'string' && /^(na|nan|null|none|\[\])$/i.test(value);
}

/** A list, or an object as a list of one, which may have been written into a cell. Throws for anything else. */
export function listIn(value: unknown, what: string): unknown[] {
  const nested = nestedIn(value);
  if (nested) return Array.isArray(nested) ? nested : [nested];
  throw invalid(`${quote(String(value))} is not ${what}`);
}

/** The first field of `object` whose bare name fits. */
export function fieldLike(object: Fields, pattern: RegExp): unknown {
  for (const key in object) if (object[key] != null && pattern.test(bareName(key))) return object[key];
  return undefined;
}

/** The class of a span or a box, by any of the names that tools give it. */
export function classIn(object: Fields, options: ReadOptions): unknown {
  const named = object.label ?? fieldLike(object, /^(\w*labels|class|classname|category|tag|entity|name)$/);
  // A span's `type` is its class, and a region's its shape.
  return className(
    Array.isArray(named) ? named[0] : (named ?? ('start' in object ? object.type : undefined)),
    options,
  );
}

export function className(name: unknown, { relabel }: ReadOptions): unknown {
  if (typeof name !== 'string' && typeof name !== 'number') return name;
  const text = composed(String(name).trim());
  return relabel?.get(text) ?? text;
}

/** A coordinate within a list or an object, which may have come as text. */
export function coordinate(value: unknown): unknown {
  return typeof value === 'string' ? numberIn(value) : value;
}
