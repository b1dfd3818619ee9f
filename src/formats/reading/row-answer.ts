// From a row as a layout found it, whose `label` is the answer as the file has it, to the fields of a chunk's item.
import { type Fields, isFields } from '../checks/field.js';
import type { ReadOptions } from '../files/options.js';
import { joinedId, nestedIn, withoutPointZero } from '../layouts/cells.js';
import type { AnswerFormat } from '../layouts/answers/format.js';

/** The list that stands where one class should. */
export function listInLabel(label: unknown, { classes }: ReadOptions): unknown[] | undefined {
  if (typeof label !== 'string') return Array.isArray(label) ? label : undefined;
  return label[0] === '[' && !classes?.includes(label)
    ? (nestedIn(label) as unknown[] | undefined)
    : undefined;
}

/** A label after --relabel, and as --classes spells it. */
export function renamed(label: unknown, { relabel, classes }: ReadOptions): unknown {
  const name = relabel?.get(String(label)) ?? label;
  if (!classes || typeof name !== 'string') return name;
  const whole = withoutPointZero(name);
  return whole !== name && !classes.includes(name) && classes.includes(whole) ? whole : name;
}

/** Whether --missing or --abstain lists the answer, or a comparison's winner. */
export function isListed(label: unknown, words: string[] | undefined): boolean {
  return words !== undefined && words.includes(String(isFields(label) ? label.winner : label));
}

export function isWithheld({ abstain, retract }: Fields): boolean {
  return abstain === true || retract === true;
}

/** The item of a row whose answer is no class. Throws `DecodeError`. */
export function itemOf(row: Fields, format: AnswerFormat, options: ReadOptions): Fields {
  const { label } = row;
  // One who withholds a comparison still says of what.
  const sides =
    isFields(label) && 'winner' in label && isWithheld(row) ? { ...label, winner: undefined } : undefined;
  const given = isWithheld(row) ? sides : label;
  const item = given === undefined ? {} : format.fields(given, options);
  for (const field in row) if (field !== 'label') item[field] = row[field];
  return item;
}

/** That vote as the check on the reading sees it. A comparison's task is its pair. */
export function seenOf({ label }: Fields, item: Fields): Fields {
  const { task = '', worker, left, right, winner } = item;
  if (left !== undefined) return { task: joinedId([task, left, right].map(String)), worker, label: winner };
  return { task, worker, label: isWithheld(item) ? undefined : label === '' ? [] : label };
}
