import { type Fields, isFields } from '../../checks/field.js';
import { regionKind } from '../answers/formats.js';
import { nestedIn } from '../cells.js';
import { bareName, hasUsualName } from '../column-names.js';
import { isId, isSummary, isTime, namesAnswer, namesWorker } from '../hints.js';

/**
 * A vote in a cell. It has no worker if only its place in a list tells it from the others. Its answer is an object
 * if it marks a region, or answers several questions.
 */
export type Listed = [worker: unknown, answer: unknown];

/** A list's items, whether it is written in brackets or only has a mark between them. */
export function itemsOf(cell: string): unknown[] {
  const nested = nestedIn(cell);
  if (nested) return Object.values(nested);
  const mark = ['|', ';', ','].find((mark) => cell.includes(mark));
  return cell === '' ? [] : mark ? cell.split(mark).map((item) => item.trim()) : [cell];
}

/** The votes of a cell that holds JSON. */
export function votesIn(cell: string): Listed[] | undefined {
  const nested = nestedIn(cell);
  if (!nested) return undefined;
  if (Array.isArray(nested) && nested.length > 0 && nested.every(isSignedPair)) return nested;
  if (Array.isArray(nested)) return nested.map((item) => (isFields(item) ? voteOf(item) : [undefined, item]));
  const entries: [string, unknown][] = Object.entries(nested);
  const [workers, labels] = voteOf(nested as Fields);
  if (Array.isArray(workers) && Array.isArray(labels)) return labels.map((label, at) => [workers[at], label]);
  if (areByClass(cell))
    return entries.flatMap(([label, names]) => (names as unknown[]).map((worker): Listed => [worker, label]));
  return entries.map(([worker, answer]) => [worker, isFields(answer) ? voteOf(answer)[1] : answer]);
}

/** `{"cat": ["ann", "bob"], "dog": []}`: a class may have nobody, and nobody has two. */
export function areByClass(cell: string): boolean {
  const nested = nestedIn(cell);
  if (!isFields(nested) || !Object.values(nested).every(Array.isArray)) return false;
  const lists = Object.values(nested) as unknown[][];
  const names = lists.flat();
  return (
    lists.some(({ length }) => length !== 1) &&
    new Set(names).size === names.length &&
    names.every((name) => /^\D*\d+$|@/.test(String(name)))
  );
}

/** `["ann", "cat"]` */
function isSignedPair(item: unknown): item is Listed {
  return Array.isArray(item) && item.length === 2 && typeof item[0] === 'string';
}

function voteOf(item: Fields): Listed {
  const keys = Object.keys(item);
  const worker = keys.find((key) => hasUsualName(key, 'worker')) ?? keys.find(namesWorker);
  const rest = keys.filter((key) => key !== worker && !isId(key) && !isSummary(key) && !isTime(key));
  const label =
    rest.find((key) => bareName(key) === 'label') ??
    rest.find((key) => hasUsualName(key, 'label')) ??
    rest.find(namesAnswer) ??
    (rest.length === 1 ? rest[0] : undefined);
  if (regionKind(item)) return [worker && item[worker], item];
  return [
    worker && item[worker],
    label === undefined ? Object.fromEntries(rest.map((key) => [key, item[key]])) : item[label],
  ];
}
