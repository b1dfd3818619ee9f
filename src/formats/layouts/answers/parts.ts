// Answers that a table gives in several rows: one for each box, span, ring or label.
import { listed, quote } from '../../../messages/wording.js';
import type { Fields } from '../../checks/field.js';
import type { Others, Seen } from '../../doubts/evidence.js';
import { countDistinct, groupedBy, shareOf } from '../../counting.js';
import { bareName } from '../column-names.js';
import type { Sign } from './format.js';

/** An item that is not yet checked, and where it stood. */
export interface Pending {
  fields: Fields;
  line: number;
  /** Why it cannot count, if one of its rows could not be read. */
  fault?: string;
  others?: Others;
}

/** Makes one item of all the rows that a worker has for a task, wherever in the file they stand. */
export class Parts<Item extends Pending> {
  readonly #items = new Map<string, Item>();
  readonly #changed = new Set<Item>();

  get waiting(): number {
    return this.#changed.size;
  }

  /** `answer` is the row's part, as fields that hold lists. */
  add(key: string, row: Item, answer: Fields): void {
    const item = this.#items.get(key) ?? row;
    this.#items.set(key, item);
    this.#changed.add(item);
    if (row.fault !== undefined && item.fault === undefined)
      Object.assign(item, { fault: row.fault, line: row.line });
    for (const [field, parts] of Object.entries(answer)) {
      const list = (item.fields[field] ??= []) as unknown[];
      for (const part of parts as unknown[]) list.push(part);
    }
  }

  /** The items that have changed. One that a pipe adds to later comes again, whole, and so replaces itself. */
  take(): Item[] {
    const items = [...this.#changed].map((item) => ({ ...item, fields: withoutTwins(item.fields) }));
    this.#changed.clear();
    return items;
  }

  /** A retraction ends an answer, and later rows begin another. */
  forget(key: string): void {
    this.#changed.delete(this.#items.get(key)!);
    this.#items.delete(key);
  }
}

/** A row that comes twice counts once. By the even-odd rule, a ring would otherwise rub itself out. */
function withoutTwins(fields: Fields): Fields {
  const distinct = (parts: unknown[]): unknown[] => [
    ...new Map(parts.map((part) => [JSON.stringify(part), part])).values(),
  ];
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => [name, Array.isArray(value) ? distinct(value) : value]),
  );
}

/**
 * Whether votes that were read as classes are regions, whose coordinates are in unused columns with these names.
 * A region that is the same for all of a task's workers was shown to them, and the class is then the answer.
 */
export function shownByParts(
  votes: Seen[],
  patterns: RegExp[],
  isRegion: (cells: string[]) => boolean,
): Sign | undefined {
  const all = [...votes[0].others.keys()];
  const names = patterns.flatMap((pattern) => all.find((name) => pattern.test(bareName(name))) ?? []);
  if (names.length < patterns.length) return undefined;
  const cellsOf = ({ others }: Seen): string[] => names.map((name) => others.get(name) ?? '');
  const regionOf = (vote: Seen): string => cellsOf(vote).join(' ');
  const marked = votes.filter((vote) => cellsOf(vote).some(Boolean));
  if (shareOf(marked, (vote) => isRegion(cellsOf(vote))) <= 0.5) return undefined;
  const vary = (some: Seen[], keyOf: (vote: Seen) => string, valueOf: (vote: Seen) => string): number =>
    shareOf(groupedBy(some, keyOf), (same) => countDistinct(same, valueOf) > 1);
  const taskOf = ({ task }: Seen): string => task;
  const areAlone = countDistinct(votes, taskOf) === votes.length;
  const hasOneClass = countDistinct(marked, ({ label }) => label) === 1;
  const seen = `a row for each, in ${listed(names.map(quote))}`;
  // Only regions come with no class, or with the word that there are none. Lone votes of one class choose nothing.
  const mayBeClasses =
    marked.some(({ label }) => label) &&
    votes.every((vote) => vote.label || cellsOf(vote).some(Boolean)) &&
    !(areAlone && hasOneClass);
  if (mayBeClasses && vary(votes, taskOf, regionOf) === 0) return { seen, isSure: false, isHint: true };
  // Two numbers may as well be when the work began and ended.
  const isPlainlyRegion = names.length !== 2;
  const hasSeveral = vary(marked, ({ task, worker }) => `${task}\0${worker}`, regionOf) >= 0.1;
  // Workers often mark the very same words, and never work at the very same times.
  const tasks = groupedBy(marked, taskOf).filter(({ length }) => length > 1);
  const coinciding = shareOf(tasks, (same) => countDistinct(same, regionOf) < same.length);
  const isSure =
    hasOneClass || hasSeveral || (!areAlone && isPlainlyRegion) || (tasks.length >= 5 && coinciding >= 0.3);
  if (!isSure && tasks.length >= 5 && coinciding === 0) return undefined;
  return { seen, isSure };
}
