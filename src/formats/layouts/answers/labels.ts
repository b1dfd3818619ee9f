import { counted, listed, quote } from '../../../messages/wording.js';
import { invalid, isFields } from '../../checks/field.js';
import { listOfCell, textOfCell } from '../../csv.js';
import type { Seen } from '../../doubts/evidence.js';
import { countDistinct, groupedBy, shareOf } from '../../counting.js';
import type { ReadOptions } from '../../files/options.js';
import { isTrue, nestedIn } from '../cells.js';
import { COLUMN_NAMES, type ColumnRole } from '../column-names.js';
import type { Header } from '../header.js';
import { isNumber, isSentence, isTime } from '../hints.js';
import { answerColumn, className, columnLike, oneCell } from './columns.js';
import type { AnswerColumns, AnswerFormat, Sign } from './format.js';
import { areTags } from './spans.js';

const OWN = /^(labels|tags|categories|classes)$/;
const SEPARATORS = ['|', ';', '\n', '#', ','];
const MARK = /^(true|t|yes|y|x|1|1\.0|false|f|no|n|0|0\.0|)$/i;

export const labelsFormat: AnswerFormat = {
  noun: 'lists of labels',
  usual: 'labels, or a column of 0 and 1 for each label',
  nothing: [],
  isPlain: true,
  columns(header, reading) {
    const own = columnLike(header, OWN);
    const column = answerColumn(header, reading, own);
    if (column === undefined) return oneHot(header);
    const { labelSeparator, classes } = reading.options;
    const cells = header.examples(column);
    const hasLists =
      cells.some((cell) => cell.includes(labelSeparator ?? '|') || nestedIn(cell)) ||
      (labelSeparator === undefined && joinedLists(cells, 0, classes)?.isSure === true);
    return {
      ...oneCell(header, column, []),
      areNamed: column === own,
      areParts: column !== own && !hasLists,
    };
  },
  fields: (value, options) => ({
    labels: namesIn(value, options)
      .map((name) => className(name, options))
      .filter((name) => name !== ''),
  }),
  partsIn: (cell) => cell.split(/[|;,#\n[\]'"]/).flatMap((part) => part.trim() || []),
  shownBy(votes, { classes, repeats }) {
    const cells = votes.map(({ label }) => label);
    const joined = joinedLists(cells, 0.1 * votes.length, classes);
    if (joined && !joined.isHint) return joined;
    const few = joined ?? joinedLists(cells, 0, classes);
    return (repeats ? undefined : rowForEach(votes)) ?? (few && { ...few, isSure: false, isHint: true });
  },

  doubt(votes, { labelSeparator, classes }) {
    if (shareOf(votes, ({ label }) => areTags(label) && /[ ,]/.test(label)) > 0.5)
      return votes[0].file.doubt('its labels are tags, one for each token', [
        { options: { answer: 'spans' }, meaning: 'they mark spans of text', isSure: true },
      ]);
    if (areRankings(votes))
      return votes[0].file.doubt(
        'its answers are rankings: each has every label, and only their order differs',
        [{ options: { answer: 'pair' }, meaning: 'each two of a list are a comparison', isSure: true }],
      );
    const cells = votes.map(({ label }) => label).filter((label) => !label.startsWith('['));
    if (labelSeparator !== undefined || cells.some((cell) => cell.includes('|'))) return undefined;
    const sign = joinedLists(cells, 0, classes);
    if (!sign?.options) return undefined;
    const advice = { options: sign.options, meaning: 'that parts them', isSure: true };
    return votes[0].file.doubt(`its labels are joined by another mark than | (${sign.seen})`, [advice]);
  },
};

function namesIn(value: unknown, { labelSeparator = '|' }: ReadOptions): unknown[] {
  const isBare = typeof value === 'string' && labelSeparator === '|' && !/[[{('\\]/.test(value);
  if (isBare) return value.split('|');
  // Python prints a set in braces, and a tuple in parentheses.
  const isPython =
    typeof value === 'string' && /^[{(]['"].*['"],?[})]$|^(set)?\(\)$/s.test(value) && !/['"]: /.test(value);
  const nested = nestedIn(isPython ? `[${value.replace(/^(set)?.|,?.$/gs, '')}]` : value);
  if (Array.isArray(nested)) return nested;
  if (isFields(nested)) {
    if (!Object.values(nested).every((mark) => MARK.test(String(mark))))
      throw invalid('an object of labels must have true or false for each');
    return Object.keys(nested).filter((name) => isTrue(String(nested[name])));
  }
  const text = textOfCell(String(value));
  if (/^\[[^[\]]*,[^[\]]*\]$/.test(text)) return text.slice(1, -1).split(',');
  // A table of results has `|`, whatever the votes have.
  return listOfCell(text).flatMap((name) => (labelSeparator === '|' ? name : name.split(labelSeparator)));
}

/** A column for each label, which marks whether the worker gave it. */
function oneHot(header: Header): AnswerColumns | undefined {
  const known = (Object.keys(COLUMN_NAMES) as ColumnRole[])
    .filter((role) => !['label', 'truth', 'prediction', 'listedWorker'].includes(role))
    .flatMap((role) => header.candidates(role).flatMap((column) => header.partsOf(column)));
  const columns = header.columns.filter(
    (column) => !known.includes(column) && header.examples(column).every((cell) => MARK.test(cell)),
  );
  if (columns.length < 2) return undefined;
  const prefix = /^(labels?|tags?|is|has)[_. :]/i.exec(header.names[columns[0]])?.[0] ?? '';
  const isShared = columns.every((column) => header.names[column].startsWith(prefix));
  return {
    columns,
    valueOf: (cells) =>
      Object.fromEntries(
        columns.map((column) => [
          header.names[column].slice(isShared ? prefix.length : 0),
          header.text(cells, column),
        ]),
      ),
  };
}

/** Labels that are other labels joined, if at least `least` votes have such. */
export function joinedLists(cells: string[], least: number, classes: string[] = []): Sign | undefined {
  const labels = groupedBy(cells, String).filter(([label]) => !classes.includes(label));
  const names = new Set([...classes, ...labels.map(([label]) => label)].filter(Boolean));
  for (const separator of SEPARATORS) {
    const joined = labels
      .map(({ 0: label, length }) => ({
        label,
        parts: label.split(separator).map((part) => part.trim()),
        length,
      }))
      .filter(({ label, parts }) => parts.length > 1 && !isNumber(label));
    const inLists = joined.flatMap(({ parts }) => parts);
    // Among lists of many labels, few stand alone, but the parts are far fewer than the lists.
    const isVocabulary =
      joined.length >= 10 && new Set(inLists).size < joined.length && shareOf(inLists, isSentence) < 0.25;
    const lists = isVocabulary ? joined : joined.filter(({ parts }) => parts.some((part) => names.has(part)));
    const ofLabels = countDistinct(
      lists.filter(({ parts }) => parts.every((part) => names.has(part))),
      ({ parts }) => parts.join(),
    );
    const count = lists.reduce((sum, { length }) => sum + length, 0);
    if (!(isVocabulary || ofLabels > 0) || (least > 0 && count < 2) || count < least) continue;
    // One name with a comma, such as "positive, negative" beside those two, may well be a class of its own.
    const isSure = ofLabels > (separator === ',' ? 1 : 0);
    return {
      seen: `such as ${listed(lists.slice(0, 2).map(({ label }) => quote(label)))}`,
      isSure,
      isHint: !isSure && (!isVocabulary || areLevels(lists.map(({ parts }) => parts))),
      options: separator === '|' ? undefined : { labelSeparator: separator },
    };
  }
  return undefined;
}

/** Classes in levels, such as "small, cat", also have few parts, but each part keeps its place. */
function areLevels(lists: string[][]): boolean {
  const placed = lists.flatMap((parts) => parts.map((part, at) => `${at} ${part}`));
  return new Set(placed).size === new Set(lists.flat()).size;
}

/** A worker's rows for a task stand together, and never repeat a label. Corrections would come later, or have a time. */
function rowForEach(votes: Seen[]): Sign | undefined {
  const [{ file, others }] = votes;
  if (file.isExport || file.columnsOf('time').length > 0 || [...others.keys()].some(isTime)) return undefined;
  const keyOf = ({ task, worker }: Seen): string => `${task}\0${worker}`;
  const further = votes.filter(
    ({ task, worker }, at) => at > 0 && worker === votes[at - 1].worker && task === votes[at - 1].task,
  ).length;
  const isEach =
    further >= Math.max(4, 0.2 * votes.length) &&
    countDistinct(votes, keyOf) === votes.length - further &&
    countDistinct(votes, ({ label }) => label) > 2 &&
    countDistinct(votes, (vote) => `${keyOf(vote)}\0${vote.label}`) === votes.length &&
    countDistinct(votes, (vote) => `${keyOf(vote)}\0${[...vote.others.values()].join('\0')}`) ===
      votes.length - further &&
    !votes.every(({ label }) => isNumber(label));
  return isEach
    ? { seen: `a row for each: ${counted(further, 'row')} give a further label`, isSure: true }
    : undefined;
}

function areRankings(votes: Seen[]): boolean {
  const setOf = ({ label }: Seen): string =>
    String(Object.values(nestedIn(label) ?? listOfCell(label)).sort());
  return (
    votes.length > 3 &&
    votes.every((vote) => setOf(vote) === setOf(votes[0])) &&
    countDistinct(votes, ({ label }) => label) > 1
  );
}
