import { quote } from '../../../messages/wording.js';
import { countDistinct, groupedBy, shareOf } from '../../counting.js';
import { bareName, hasUsualName } from '../column-names.js';
import type { Header } from '../header.js';
import { isCondition, isFacet, isRater, isRun, isSummary, namesRole, raterIn, wordsOf } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import { agreement, answersOf, sharingColumns } from './sharing.js';

/** Names of columns that describe a task. */
const NOT_A_WORKER =
  /^(id|text|sentence|content|title|url|image|notes?|comments?|remarks?|description|date|time|year|dataset|source|match|same|equal|diff|conflict)$/;
/** Names that are no rater's, in a table whose raters are plain to see. */
const FLAG = /^(is|has|needs) |(^| )(match|same|equal|diff|different|disagree|conflict|flag|flagged)$/;
const REMARK = /^(?!lf ).* (notes?|comments?|remarks?|reason|reasoning|rationale|explanation)$/;
const MOST_COMPARED = 40;
/** In fewer rows, two workers may have no answer in common by chance. */
export const FEWEST_ROWS = 5;
/** A name may be cut at its first mark, at its last, or before its number. */
const TWO_PARTS = [/^(.+?)[ _.:/-]+(.+)$/, /^(.+)[ _.:/-]+(.+?)$/, /^(\D+)(\d+)$/];

/** A column of a wide table: whose answers it holds, and to what. */
export interface Voter {
  column: number;
  worker: string;
  question?: string;
}

/** Of `columns`, those that hold a worker's answers, and the `odd` ones of which nothing is known. */
export function voterColumns(header: Header, columns: number[]): { voters: number[]; odd: number[] } {
  const possible = header.where(
    (name) => !NOT_A_WORKER.test(bareName(name)) && !isCondition(name) && !isSummary(name, true),
    columns,
  );
  // Among initials, MV is a person.
  const areInitials =
    header.where((name) => /^\p{L}{2}$/u.test(name), possible).length >= Math.max(2, possible.length - 1);
  const summaries = header.where(
    (name) => (isSummary(name) && !(areInitials && name.length === 2)) || isLoneLabel(name, header),
    possible,
  );
  const plain = possible.filter((column) => !summaries.includes(column));
  const found = sharingColumns(header, plain);
  const { sharing, odd } =
    found.sharing.length < 2 && haveWordInCommon(header, summaries)
      ? sharingColumns(header, possible)
      : found;
  const family = familyOf(header, sharing);
  // Beside `gpt` and `claude`, a column of any other name may well be one more worker.
  const isSeries = header.where((name) => isRater(name) && !namesRole(name), family).length === 0;
  const isMajority = (column: number): boolean =>
    isSeries && family.length > 2 && !family.includes(column) && followsMajority(header, column, family);
  const isAside = (column: number): boolean =>
    family.length > 1 &&
    (REMARK.test(wordsOf(header.names[column])) ||
      (!family.includes(column) && FLAG.test(wordsOf(header.names[column]))));
  // Two columns that describe the task may share values with each other, and none with the raters.
  const raters = header.where(isRater, family);
  const answers = new Set(raters.flatMap((column) => answersOf(header, column)));
  const isForeign = (column: number): boolean =>
    isSeries &&
    raters.length > 1 &&
    !header.wantsNumbers &&
    !family.includes(column) &&
    header.sampled(column).length >= FEWEST_ROWS &&
    !answersOf(header, column).some((answer) => answer && answers.has(answer));
  const voters = sharing.filter((column) => !isMajority(column) && !isAside(column) && !isForeign(column));
  // Beside columns that are plainly raters, another needs no explaining. A rater with odd answers does.
  const needsExplaining = (name: string): boolean =>
    family.length > 1 ? isRater(name) && !REMARK.test(wordsOf(name)) : !isFacet(name) && !isRun(name);
  return { voters, odd: header.where(needsExplaining, odd) };
}

/** The columns that are named as raters are, or else that differ only in a number. */
export function familyOf(header: Header, columns: number[]): number[] {
  const raters = header.where(isRater, columns);
  if (raters.length > 1) return raters;
  const numbered = header.where((name) => /\d/.test(name), columns);
  const families = groupedBy(numbered, (column) => header.names[column].replace(/\d+/g, ''));
  return families.filter(({ length }) => length > 1).flat();
}

/** `label` beside the raters is what was made of their answers, unless it is the first of `label`, `label2`, `label3`. */
function isLoneLabel(name: string, { names }: Header): boolean {
  const numbers = names.flatMap((other) =>
    other.startsWith(name) ? (/^[\W_]?\d+$/.exec(other.slice(name.length)) ?? []) : [],
  );
  const isFirst = names.indexOf(name) !== names.lastIndexOf(name) || /^(\.1|\D?2)$/.test(numbers[0] ?? '');
  return (hasUsualName(name, 'label') || bareName(name) === 'labels') && !isFirst;
}

/** As `ann_final` and `bob_final` do. */
function haveWordInCommon(header: Header, columns: number[]): boolean {
  const [first = [], ...others] = columns.map((column) => wordsOf(header.names[column]).split(' '));
  return (
    others.length > 0 &&
    first.some((word) => isSummary(word) && others.every((words) => words.includes(word)))
  );
}

/** Whether a column has the majority's answer in every row, of which at least `splits` are not unanimous. */
export function followsMajority(header: Header, column: number, family: number[], splits = 5): boolean {
  const votes = family.map((member) => answersOf(header, member));
  const split = answersOf(header, column).flatMap((answer, row) => {
    const given = votes.map((cells) => cells[row]).filter(Boolean);
    const [most = []] = groupedBy(given, String).sort((first, second) => second.length - first.length);
    return 2 * most.length > given.length
      ? [{ isSplit: most.length < given.length, follows: answer === most[0] }]
      : [];
  });
  return split.filter(({ isSplit }) => isSplit).length >= splits && split.every(({ follows }) => follows);
}

/** The columns as workers' answers to several questions, as in `rater1_fluency`, if that is what their names say. */
export function asGrid(header: Header, columns: number[], { options, report }: Reading): Voter[] | undefined {
  const named = columns.flatMap((column) => {
    const parts = raterIn(header.names[column]);
    return parts && parts.rest ? [{ column, worker: parts.rater, question: parts.rest }] : [];
  });
  if (isGrid(named) && named.length >= 0.6 * columns.length) return named;
  if (columns.length > MOST_COMPARED) return undefined;
  const grids = TWO_PARTS.flatMap((pattern) => {
    const parts = columns.map((column) => pattern.exec(header.names[column]));
    const split = (worker: number, question: number): Required<Voter>[] =>
      columns.map((column, at) => ({ column, worker: parts[at]![worker], question: parts[at]![question] }));
    return parts.includes(null) ? [] : [split(1, 2), split(2, 1)].filter(isGrid);
  });
  const isAsked = ({ question }: Required<Voter>): boolean =>
    question.toLowerCase() === options.question?.toLowerCase();
  const grid =
    grids.find((voters) => voters.some(isAsked)) ?? grids.find((voters) => agreeByQuestion(header, voters));
  if (!grid && grids.length > 0) {
    const parts = grids.slice(0, 2).map(([{ question }]) => quote(question));
    report.warn(
      `each column was read as a worker; if a part of their names, such as ${parts.join(' or ')}, is a question, --question chooses it`,
    );
  }
  return grid;
}

function isGrid(voters: Voter[]): boolean {
  const [workers, questions] = [
    countDistinct(voters, ({ worker }) => worker),
    countDistinct(voters, ({ question }) => question),
  ];
  return workers > 1 && questions > 1 && voters.length >= 0.8 * workers * questions;
}

/** Names alone cannot tell `fluency_1` from `expert_1`. Answers to one question agree far more than those to two. */
function agreeByQuestion(header: Header, grid: Voter[]): boolean {
  const pairs = grid.flatMap((first, at) =>
    grid.slice(at + 1).map((second) => ({
      isSame: first.question === second.question,
      share: agreement(header, first.column, second.column),
    })),
  );
  const [within, across] = [true, false].map((same) =>
    pairs.filter(({ isSame }) => isSame === same).map(({ share }) => share),
  );
  if (across.every((share) => share === 0)) return shareOf(within, (share) => share > 0) > 0.5;
  return header.sample!.length >= 20 && Math.min(...within) >= Math.max(...across) + 0.1;
}
