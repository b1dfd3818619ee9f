import { isDeepStrictEqual } from 'node:util';
import type { TaskContent } from '../../../messages/chunk.js';
import type { ProjectStore } from '../codec.js';

/** What each task is. It has a record of its own, since it may come long before the votes, and does not change with them. */
export class Contents {
  /** The tasks that have one. */
  size: number;
  readonly #store: ProjectStore;
  /** Those of the tasks in memory, once they have been asked for. */
  readonly #held = new Map<string, TaskContent | undefined>();

  constructor(store: ProjectStore, size: number) {
    this.#store = store;
    this.size = size;
  }

  get(id: string): TaskContent | undefined {
    if (this.size === 0) return undefined;
    return this.#held.has(id) ? this.#held.get(id) : this.#store.get('content', id);
  }

  /** Gives the same object until the content changes or is released. */
  hold(id: string): TaskContent | undefined {
    const content = this.get(id);
    this.#held.set(id, content);
    return content;
  }

  release(id: string): void {
    if (this.size > 0) this.#held.delete(id);
  }

  /** Says whether anything changed. */
  add(id: string, fields: TaskContent): boolean {
    const before = this.get(id);
    const content = { ...before, ...fields };
    if (isDeepStrictEqual(before, content)) return false;
    if (!before) this.size += 1;
    this.#held.delete(id);
    this.#store.put('content', id, content);
    return true;
  }
}
