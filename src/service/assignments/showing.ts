// What a worker is shown of a question. A check must have the same fields as real work.
import type { TaskContent } from '../../messages/chunk.js';

const FIELDS = ['text', 'tokens', 'url', 'width', 'height'] as const;
const NOTHING = 0;

export type Shown = Pick<TaskContent, (typeof FIELDS)[number]>;

export interface Assignment extends Shown {
  task: string;
  /** ISO 8601. */
  expires: string;
  /** For a comparison: the two items, and what each is. */
  left?: string;
  right?: string;
  leftContent?: Shown;
  rightContent?: Shown;
}

/** The sets of fields that a project's real work has had, each as a bit for each field. */
export class Showing {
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

export function assignmentOf(
  task: string,
  question: readonly string[],
  shown: Shown[],
  expires: number,
): Assignment {
  const common = { task, expires: new Date(expires).toISOString() };
  if (question.length === 1) return { ...common, ...shown[0] };
  const [leftContent, rightContent] = shown.map((content) =>
    Object.keys(content).length > 0 ? content : undefined,
  );
  return { ...common, left: question[0], right: question[1], leftContent, rightContent };
}

function shapeOf(content: TaskContent = {}): number {
  return FIELDS.reduce((shape, field, bit) => (content[field] === undefined ? shape : shape | (1 << bit)), 0);
}
