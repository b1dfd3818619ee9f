import { isDeepStrictEqual } from 'node:util';
import type { TaskContent } from '../../../messages/chunk.js';
import type { ProjectStore } from '../codec.js';

/**
 * What each task is. It has a record of its own, since it may come long before the votes, and does not change with them.
 * Its features have another, since few readers need them.
 */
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

  /** Without its features. */
  get(id: string): TaskContent | undefined {
    if (this.size === 0) return undefined;
    return this.#held.has(id) ? this.#held.get(id) : this.#store.get('content', id);
  }

  /** NaN is a missing one. */
  featuresOf(id: string): Float32Array | undefined {
    return this.size === 0 ? undefined : this.#store.get('features', id);
  }

  /** As it could be sent again. */
  copy(id: string, withFeatures: boolean): TaskContent | undefined {
    const content = structuredClone(this.get(id));
    const features = withFeatures && this.featuresOf(id);
    return features ? { ...content, features: Array.from(features, shortest) } : content;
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

  /** Says whether anything changed. An empty list of features removes them. */
  add(id: string, { features, ...fields }: TaskContent): boolean {
    const before = this.get(id);
    const content = { ...before, ...fields };
    const vector = features?.length ? packed(features) : undefined;
    const isVectorNew = features !== undefined && !isDeepStrictEqual(before && this.featuresOf(id), vector);
    if (isVectorNew) this.#store.put('features', id, vector);
    if (isDeepStrictEqual(before, content)) return isVectorNew;
    if (!before) this.size += 1;
    this.#held.delete(id);
    this.#store.put('content', id, content);
    return true;
  }
}

function packed(features: readonly (number | null)[]): Float32Array {
  const vector = new Float32Array(features.length);
  for (let at = 0; at < vector.length; at++) vector[at] = features[at] ?? NaN;
  return vector;
}

/** With few digits, and the same again once it is stored. */
function shortest(value: number): number | null {
  if (Number.isNaN(value)) return null;
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : Number(value.toPrecision(9));
}
