import type { ChunkList } from '../../messages/outcome.js';
import type { Fields } from '../checks/field.js';

/** An item that is not yet checked, and where it stood. */
export interface Pending {
  list: ChunkList;
  project: unknown;
  fields: Fields;
  line: number;
  /** Why it cannot count, if one of its rows could not be read. */
  fault?: string;
}

/** Makes one item of all the rows that a worker has for a task, such as one for each box, wherever in the file they stand. */
export class Parts {
  readonly #items = new Map<string, Pending>();
  readonly #changed = new Set<Pending>();

  get waiting(): number {
    return this.#changed.size;
  }

  /** `answer` is the row's part, as fields that hold lists. */
  add(row: Pending, answer: Fields): void {
    const key = keyOf(row);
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
  take(): Pending[] {
    const items = [...this.#changed].map((item) => ({ ...item, fields: withoutTwins(item.fields) }));
    this.#changed.clear();
    return items;
  }

  /** A retraction ends an answer, and later rows begin another. */
  forget(row: Pending): void {
    const key = keyOf(row);
    this.#changed.delete(this.#items.get(key)!);
    this.#items.delete(key);
  }
}

function keyOf({ project, fields }: Pending): string {
  return JSON.stringify([project, fields.task, fields.worker]);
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
