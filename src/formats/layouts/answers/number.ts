import { quote } from '../../../messages/wording.js';
import { invalid, isFields } from '../../checks/field.js';

import { nestedIn } from '../cells.js';
import { NO_COLUMN } from '../column-roles.js';
import { answerColumn, columnLike } from './columns.js';
import { decimalOf, isUnclear, numberIn } from '../decimals.js';
import type { AnswerFormat } from './format.js';

const [LOW, HIGH] = [/^(low|lower|lowerbound|min|minimum)$/, /^(high|upper|upperbound|max|maximum)$/];
const RANGE = /^(-?[\d.,]+) ?(?:-|–|\.\.|to) ?(-?[\d.,]+)$/;

export const numberFormat: AnswerFormat = {
  noun: 'numbers',
  usual: 'value, or low and high',
  isPlain: true,
  columns(header, reading) {
    const [low, high] = [LOW, HIGH].map((pattern) => columnLike(header, pattern));
    const value = answerColumn(header, reading, columnLike(header, /^value$/));
    // `min` and `max` as often describe the task.
    const areNamed = low !== undefined && high !== undefined && /^low/i.test(header.names[low]);
    // Known answers may be written in another way than the votes.
    const decimal =
      reading.role === 'votes' ? undefined : decimalOf(header.examples(value ?? low ?? NO_COLUMN));
    const valueIn = (cells: readonly unknown[], column = NO_COLUMN): unknown =>
      decimal ? numberIn(header.value(cells, column), decimal) : header.value(cells, column);
    if (value !== undefined && !areNamed)
      return { columns: [value], valueOf: (cells) => valueIn(cells, value) };
    if (low === undefined || high === undefined) return undefined;
    return {
      columns: [...(value === undefined ? [] : [value]), low, high],
      areNamed,
      // Beside a value they are its interval, as in a table of results.
      valueOf(cells) {
        const range = { low: valueIn(cells, low), high: valueIn(cells, high) };
        return valueIn(cells, value) ?? ((range.low ?? range.high) === undefined ? undefined : range);
      },
    };
  },
  fields(value, options) {
    const number = numberIn(value, options.decimal);
    if (typeof number === 'number') return { value: number };
    const given =
      nestedIn(value) ?? (typeof value === 'string' ? RANGE.exec(value)?.slice(1) : undefined) ?? value;
    const parts: unknown[] = isFields(given) ? [given.low, given.high] : [given].flat();
    if (parts.length !== 1 && parts.length !== 2) throw invalid('a list is neither a number nor a range');

    const [low, high] = parts.map((part) => numberIn(part, options.decimal));
    if (isUnclear(low) || isUnclear(high))
      throw invalid('a comma before three digits may be a decimal one or not; --decimal says which');
    return parts.length === 1 ? { value: low } : { low, high };
  },
  doubt(votes, { decimal }) {
    if (decimal !== undefined) return undefined;
    const texts = votes.flatMap(({ label }) =>
      /^[[{]/.test(label) ? (label.match(/(?<=")[\d.,]+(?=")/g) ?? []) : label,
    );
    const shown = decimalOf(texts);
    const unclear = texts.find(isUnclear);
    if (unclear === undefined && shown !== ',') return undefined;
    return votes[0].file.doubt(`the comma in ${quote(unclear ?? 'a number')} may be a decimal one or not`, [
      { options: { decimal: '.' }, meaning: '1,234 is over a thousand', isSure: shown === '.' },
      { options: { decimal: ',' }, meaning: '1,234 is a little over one', isSure: shown === ',' },
    ]);
  },
};
