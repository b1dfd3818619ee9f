import type { Shown } from './content-shapes.js';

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
