// Which of a worker's replies are of the kind that is read, and what they then say.
import { type AnswerName, TIE } from '../../../messages/answers.js';
import { type Fields, isFields } from '../../checks/field.js';
import { formatOf, regionKind } from '../../layouts/answers/formats.js';
import { sidesAmong, withSides } from '../../layouts/answers/sides.js';
import { nestedIn } from '../../layouts/cells.js';
import type { Question } from '../../reading/questions.js';
import type { OtherKind } from '../../files/options.js';

/** What a worker answered to one question. Several choices are a list. */
export interface Reply {
  question: Question;
  value: unknown;
  /** Its kind, where the tool says. A choice is a `class`, however many were made. */
  kind?: OtherKind | 'class';
  /** Its name, if it is something that no kind takes, such as brush strokes. */
  unread?: string;
}

/** The most items of a ranking, each two of which are a comparison. */
const MOST_RANKED = 30;

/** What the tool says, or else what the value shows. Undefined for a cell that could be of any plain kind. */
export function kindOf({ kind, value }: Reply): Reply['kind'] {
  if (kind !== undefined) return kind;
  const nested = nestedIn(Array.isArray(value) && typeof value[0] === 'string' ? value[0] : value);
  const parts: unknown[] = Array.isArray(nested) ? nested : [nested];
  const kinds = parts.map(regionKind);
  return kinds.includes('mask') ? 'mask' : kinds[0];
}

/** `isChosen` says that the user named its question. A text box may then hold a number, or a class. */
export function isReadAs(kind: AnswerName, reply: Reply, isChosen: boolean): boolean {
  if (reply.unread !== undefined) return false;
  const own = kindOf(reply);
  if (own === kind) return true;
  const takesChoices = kind === 'pair' || (formatOf(kind)?.isPlain ?? formatOf(kind) === undefined);
  if (own === undefined) return takesChoices || isChosen;
  if (own === 'class') return takesChoices && (kind !== 'text' || isChosen);
  // Under one question, a worker may draw boxes where the others draw outlines.
  if (reply.kind === undefined) return [own, kind].every((name) => name === 'boxes' || name === 'mask');
  return isChosen && takesChoices && formatOf(own)?.isPlain === true;
}

/** All that some replies to one question hold. A part of a region stays as it is. */
export function choicesOf(replies: Reply[]): unknown[] {
  return replies
    .flatMap(({ value }) => value)
    .map((choice) => (typeof choice === 'string' ? choice.trim().normalize() : choice))
    .filter((choice) => choice != null && choice !== '');
}

/** The answers that some choices make, as a format takes them. Only a ranking makes several. */
export function answersIn(choices: unknown[], kind: AnswerName, data: Fields = {}): unknown[] {
  if (kind === 'pair') return comparisonsIn(choices, data);
  return [choices.length === 1 && typeof choices[0] !== 'object' ? choices[0] : choices];
}

/** A choice between the two things that the task showed, or a ranking of several from the best down. */
function comparisonsIn(choices: unknown[], data: Fields): Fields[] {
  if (choices.length === 1) {
    const keys = Object.keys(data);
    const names = sidesAmong(keys) ?? (keys.length === 2 ? keys : []);
    return [{ left: data[names[0]], right: data[names[1]], winner: choices[0], names }];
  }
  const ranked = choices.slice(0, MOST_RANKED).map((choice, at) => ({
    item: isFields(choice) ? choice.value : choice,
    rank: Number(isFields(choice) ? (choice.rank ?? NaN) : at),
  }));
  return ranked.flatMap((one, at) =>
    ranked.slice(at + 1).flatMap((other) => {
      if (Number.isNaN(one.rank - other.rank)) return [];
      const sides =
        one.rank <= other.rank ? withSides(one.item, other.item) : withSides(other.item, one.item);
      return [one.rank === other.rank ? { ...sides, winner: TIE } : sides];
    }),
  );
}
