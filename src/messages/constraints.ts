import { z } from 'zod';
import type { AnswerName } from './answers.js';
import { LIMITS } from './limits.js';

const name = z.string().min(1).max(LIMITS.nameBytes);
const share = z.number().min(0).max(1);

/** A rule over labels. It is one flat object, so that a config file's text can be read by its shape. */
export const constraintSchema = z.strictObject({
  rule: z.enum(['exactlyOne', 'atMostOne', 'some', 'share']),
  class: name,
  min: share.optional(),
  max: share.optional(),
  name: name.optional(),
});

export type Constraint = z.infer<typeof constraintSchema>;

/** As labels, alerts and the report give it. */
export function nameOf(constraint: Constraint): string {
  return constraint.name ?? `${constraint.rule}:${constraint.class}`;
}

/** Only these kinds have one class a task. */
export function hasOneClass(answer: AnswerName): boolean {
  return answer === 'class' || answer === 'ordinal';
}

/** Says why the constraints cannot be set. `classes` are the declared ones, if any are. */
export function faultIn(
  constraints: readonly Constraint[],
  answer: AnswerName,
  classes?: readonly string[],
): string | undefined {
  if (constraints.length > 0 && !hasOneClass(answer))
    return `constraints need the answer class or ordinal, and this project's is ${answer}`;
  for (const [at, constraint] of constraints.entries()) {
    const isRepeat = constraints.slice(0, at).some((other) => nameOf(other) === nameOf(constraint));
    const fault = isRepeat ? 'is given twice; give each its own name' : faultOf(constraint, classes);
    if (fault) return `the constraint ${JSON.stringify(nameOf(constraint))} ${fault}`;
  }
  return undefined;
}

function faultOf(
  { rule, class: name, min, max }: Constraint,
  classes?: readonly string[],
): string | undefined {
  if (classes && !classes.includes(name))
    return `names ${JSON.stringify(name)}, which is not one of the declared classes`;
  const hasBounds = min !== undefined || max !== undefined;
  if (rule !== 'share') return hasBounds ? 'has min or max, which only the rule share takes' : undefined;
  if (!hasBounds) return 'needs min, max or both';
  return (min ?? 0) > (max ?? 1) ? `has its min (${min}) above its max (${max})` : undefined;
}
