import { invalid, isFields } from '../../check-field.js';
import { quote } from '../../decode-error.js';
import type { ReadOptions } from '../../files/options.js';
import { nestedIn } from '../cells.js';
import { NO_COLUMN } from '../header.js';
import { answerColumn, columnLike } from './columns.js';
import type { AnswerFormat } from './format.js';

const [LOW, HIGH] = [/^(low|lower|lowerbound|min|minimum)$/, /^(high|upper|upperbound|max|maximum)$/];
/** With each decimal mark, and perhaps with marks of thousands. */
const WITH_POINT = /^[+-]?([1-9]\d{0,2}(([, '’]\d{3})+|(,\d\d)+,\d{3})|\d*)(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?([1-9]\d{0,2}([. '’]\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i;
const RANGE = /^(-?[\d.,]+) ?(?:-|–|\.\.|to) ?(-?[\d.,]+)$/;

export const numberFormat: AnswerFormat = {
  noun: 'numbers',
  usual: 'value, or low and high',
  isPlain: true,
  columns(header, reading) {
    const [low, high] = [LOW, HIGH].map((pattern) => columnLike(header, pattern));
    const value = answerColumn(header, reading, columnLike(header, /^value$/));
    if (low === undefined || high === undefined)
      return value === undefined
        ? undefined
        : { columns: [value], valueOf: (cells) => header.value(cells, value) };
    return {
      columns: [...(value === undefined ? [] : [value]), low, high],
      // `min` and `max` as often describe the task.
      areNamed: /^low/i.test(header.names[low]),
      // Beside a value they are its interval, as in a table of results.
      valueOf(cells) {
        const range = { low: header.value(cells, low), high: header.value(cells, high) };
        return (
          header.value(cells, value ?? NO_COLUMN) ??
          ((range.low ?? range.high) === undefined ? undefined : range)
        );
      },
    };
  },
  fields(value, options) {
    const given =
      nestedIn(value) ?? (typeof value === 'string' ? RANGE.exec(value)?.slice(1) : undefined) ?? value;
    const parts: unknown[] = isFields(given) ? [given.low, given.high] : [given].flat();
    if (parts.length !== 1 && parts.length !== 2) throw invalid('a list is neither a number nor a range');
    // JSON's own numbers have a point, whatever the cells around them have.
    const [low, high] = parts.map((part) => numberIn(part, options));
    return parts.length === 1 ? { value: low } : { low, high };
  },
  doubt(votes, { decimal }) {
    if (decimal !== undefined) return undefined;
    const texts = votes.flatMap(({ label }) => label.match(/[\d.,]*\d/g) ?? []);
    const only = (mark: RegExp, other: RegExp): string | undefined =>
      texts.find((text) => mark.test(text) && !other.test(text));
    const [comma, point] = [only(WITH_COMMA, WITH_POINT), only(WITH_POINT, WITH_COMMA)];
    const unclear = texts.find((text) => /^[1-9]\d{0,2},\d{3}$/.test(text));
    const hasGroups = texts.some((text) => /^[1-9]\d{0,2}\.\d{3}$/.test(text));
    if (unclear === undefined && !(comma && hasGroups)) return undefined;
    return votes[0].file.doubt(
      `a mark in numbers such as ${quote(unclear ?? comma!)} may be a decimal one or not`,
      [
        { options: { decimal: '.' }, meaning: '1,234 is over a thousand', isSure: !!point && !comma },
        { options: { decimal: ',' }, meaning: '1,234 is a little over one', isSure: !!comma && !point },
      ],
    );
  },
};

/** What is no number is left for the check to name. */
function numberIn(value: unknown, { decimal }: ReadOptions): unknown {
  if (typeof value !== 'string') return value;
  const text = value.normalize('NFKC').replace('−', '-').replace(/ ?%$/, '');
  if (!/\d/.test(text)) return value;
  const [isPoint, isComma] = [
    decimal !== ',' && WITH_POINT.test(text),
    decimal !== '.' && WITH_COMMA.test(text),
  ];
  if (isPoint && isComma && text.includes(','))
    throw invalid('a comma before three digits may be a decimal one or not; --decimal says which');
  if (isPoint) return Number(text.replace(/[, '’]/g, ''));
  return isComma ? Number(text.replace(/[. '’]/g, '').replace(',', '.')) : value;
}
