// What a worker is shown of a question. A check must have the same fields as real work.
import type { TaskContent } from '../../messages/chunk.js';

const FIELDS = ['text', 'tokens', 'url', 'width', 'height'] as const;
const NOTHING = 0;

export type Shown = Pick<TaskContent, (typeof FIELDS)[number]>;

/** The sets of fields that a project's real work has had, each as a bit for each field. */
export class ContentShapes {
  readonly #shapes = new Set<number>();

  /** Whether any real work has something to show. Work that has nothing is then no model for a check. */
  get hasContent(): boolean {
    return this.#shapes.size > 0 && !this.#shapes.has(NOTHING);
  }

  /** Says whether its shape is new. */
  note(content: TaskContent | undefined): boolean {
    const shape = shapeOf(content);
    if (this.#shapes.has(shape) || (shape === NOTHING && this.hasContent)) return false;
    this.#shapes.delete(NOTHING);
    this.#shapes.add(shape);
    return true;
  }

  /** All of the content, or the most of it that looks like some real task. None if it has too little for that. */
  of(content: TaskContent = {}): Shown | undefined {
    const own = shapeOf(content);
    // The largest number among the subsets of a shape is that shape.
    const shape =
      this.#shapes.size === 0 ? own : Math.max(...[...this.#shapes].filter((real) => (real & own) === real));
    if (shape < 0) return undefined;
    return Object.fromEntries(
      FIELDS.filter((_, bit) => shape & (1 << bit)).map((field) => [field, content[field]]),
    );
  }
}

function shapeOf(content: TaskContent = {}): number {
  return FIELDS.reduce((shape, field, bit) => (content[field] === undefined ? shape : shape | (1 << bit)), 0);
}
