import { TIE } from '../../../messages/answers.js';
import { quote } from '../../../messages/wording.js';
import { type Fields, invalid, isFields } from '../../checks/field.js';
import type { Seen } from '../../doubts/evidence.js';
import { countDistinct, shareOf } from '../../counting.js';
import { contentId, nestedIn } from '../cells.js';
import { bareName } from '../column-names.js';
import type { Header } from '../header.js';
import { answerColumn, className, columnLike } from './columns.js';
import type { AnswerColumns, AnswerFormat } from './format.js';
import { choosesSides, EVEN, LEFT, placeOf, RIGHT, sideColumns, sidesAmong, withSides } from './sides.js';

const WINNER = /^(winner|preferred|preference|better|chosen|selected)$/;
const [WON, LOST] = [/^(winner|chosen|preferred|better)(id|model)?$/, /^(loser|rejected|worse)(id|model)?$/];

export const pairFormat: AnswerFormat = {
  noun: 'comparisons of pairs',
  usual: 'left, right and winner, or chosen and rejected',
  columns(header, reading) {
    const sides = sideColumns(header);
    if (!sides) return unsided(header);
    const own = columnLike(header, WINNER);
    const winner = answerColumn(header, reading, own);
    const marks = [LEFT, RIGHT, EVEN].map((pattern) =>
      header
        .where((name) => /^winner/i.test(name) && pattern.test(bareName(name).slice('winner'.length)))
        .at(0),
    );
    if (winner === undefined && (marks[0] === undefined || marks[1] === undefined)) return undefined;
    const names = sides.map((column) => header.names[column]);
    const hasWorker = header.candidates('worker').length > 0 || reading.role !== 'votes';
    const isSaid =
      winner === undefined ||
      winner === own ||
      (header.candidates('task').length === 0 &&
        (names[0] === 'left' || (hasWorker && choosesSides(header, sides, winner))));
    const mayBeWorkers = /^(a|first)$/.test(bareName(names[0]));
    const comparison = (cells: readonly unknown[], won: unknown): Fields => {
      const [left, right] = sides.map((column) => header.value(cells, column));
      return { left, right, winner: won, names };
    };
    const marked = (cells: readonly unknown[]): string | undefined =>
      ['left', 'right', TIE].find(
        (_, at) => marks[at] !== undefined && /^(1|1\.0|true)$/i.test(header.text(cells, marks[at])),
      );
    return {
      columns: [
        ...sides,
        ...(winner === undefined ? marks.filter((column) => column !== undefined) : [winner]),
      ],
      areNamed: isSaid && (hasWorker || !mayBeWorkers),
      needNoTask: true,
      valueOf: (cells) =>
        comparison(cells, winner === undefined ? marked(cells) : header.value(cells, winner)),
      goldOf: (cells, column) =>
        header.value(cells, column) && comparison(cells, header.value(cells, column)),
    };
  },
  fields(value, options) {
    const given = nestedIn(value);
    if (!isFields(given)) throw invalid('a comparison has left, right and winner');
    const [left, right] = [given.left, given.right].map(itemOf);
    if (left === undefined || right === undefined)
      throw invalid('a comparison lacks one of its two items, such as left and right');
    if (given.winner == null) return { left, right };
    const names = (given.names ?? []) as string[];
    return {
      left,
      right,
      winner: winnerOf(itemOf(given.winner), className(given.winner, options), [left, right], names),
    };
  },
  shownBy(votes) {
    const names = sidesAmong([...votes[0].others.keys()]);
    if (!names) return undefined;
    const sidesOf = ({ others }: Seen): unknown[] => names.map((name) => others.get(name));
    const isChoice = (vote: Seen): boolean =>
      placeOf(vote.label, vote.label, sidesOf(vote), names) !== undefined;
    if (
      shareOf(
        votes.filter(({ label }) => label),
        isChoice,
      ) < 0.9
    )
      return undefined;
    // Where a task always shows one pair in one order, its winner is a class, as it was in release 0.1.0.
    const pairs = countDistinct(votes, (vote) => JSON.stringify([vote.task, sidesOf(vote)]));
    const isMixed = pairs > 1.1 * countDistinct(votes, ({ task }) => task);
    const replaces = countDistinct(votes, ({ task, worker }) => `${task}\0${worker}`) < 0.9 * votes.length;
    const areItems = votes.every(
      (vote) => vote.label === '' || sidesOf(vote).includes(vote.label) || EVEN.test(bareName(vote.label)),
    );
    const seen = `they choose between ${names.map(quote).join(' and ')}`;
    const isSure = isMixed && (replaces || !areItems);
    return { seen, isSure, isHint: !isSure };
  },
};

/** A winner and a loser, with no word of where each stood. A side that follows from their names favours neither. */
function unsided(header: Header): AnswerColumns | undefined {
  const [won, lost] = [WON, LOST].map((pattern) => {
    const columns = header.where((name) => pattern.test(bareName(name)));
    return columns.find((column) => /(id|model)$/i.test(header.names[column])) ?? columns.at(0);
  });
  if (won === undefined || lost === undefined) return undefined;
  return {
    columns: [won, lost],
    areNamed: true,
    needNoTask: true,
    valueOf(cells) {
      const [winner, loser] = [won, lost].map((column) => itemOf(header.value(cells, column)));
      return withSides(winner, loser);
    },
  };
}

/** An item may be known by its whole text, or by a conversation. */
function itemOf(value: unknown): unknown {
  if (value == null) return undefined;
  return contentId(typeof value === 'string' ? value : JSON.stringify(value));
}

function winnerOf(item: unknown, word: unknown, sides: unknown[], names: string[]): unknown {
  const place = placeOf(item, word, sides, names);
  if (place !== undefined) return [...sides, TIE][place];
  throw invalid(
    /^-?\d+$/.test(String(word))
      ? 'a winner is a number that is neither item; --relabel says what it means, as in --relabel 0=left'
      : 'a winner is neither of its two items, nor a side, nor a tie',
  );
}
