import { z } from 'zod';
import { InputError } from '../../messages/errors.js';
import type { Range } from './workers/behaviour.js';
import type { WorkerGroup } from './workers/kinds.js';

/** Those beside `WorkerGroup` have no meaning for classes. */
export type Plant =
  | WorkerGroup
  | { kind: 'lazy'; count: number; activity?: number }
  | { kind: 'sided'; count: number; activity?: number; lean?: Range; accuracy?: Range };

const number = z.string().trim().min(1).transform(Number).pipe(z.number('expected a number'));
const whole = number.pipe(z.number().int().min(0));
const chance = number.pipe(z.number().min(0).max(1));
/** `0.8`, or `0.6..0.9`. */
export const chanceRange = z
  .string()
  .transform((text) => [text.split('..')[0], text.slice(text.includes('..') ? text.indexOf('..') + 2 : 0)])
  .pipe(z.tuple([chance, chance]).refine(([low, high]) => low <= high, 'the low end comes first'));
const twoFaced = { accuracy: chanceRange, badAccuracy: chanceRange };

/** The kinds that the command line can plant: what each does, and its options. */
export const PLANTS = {
  honest: ['is right with a fixed chance', { accuracy: chanceRange }],
  random: ['answers at random', {}],
  'one-answer': ['always gives the same answer', {}],
  swapper: ['has two classes mixed up, or picks the loser of a pair', { accuracy: chanceRange }],
  turning: ['turns bad at a task, and may recover', { from: whole, until: whole, ...twoFaced }],
  bursty: ['has bad spells, by chance', { turn: chance, recover: chance, ...twoFaced }],
  specialist: ['is good on one segment only', { accuracy: chanceRange, elsewhere: chanceRange }],
  ring: ['copies the rest of the group', { copy: chance, sharedAccuracy: chance, accuracy: chanceRange }],
  rule: ['names one class, or abstains', { fires: chanceRange, misfires: chanceRange }],
  confident: ['states a confidence', { accuracy: chanceRange, calibrated: z.stringbool() }],
  lazy: ['always says that nothing is there', {}],
  sided: ['favours one side of a pair', { lean: chanceRange, accuracy: chanceRange }],
} satisfies Partial<Record<Plant['kind'], [does: string, options: z.ZodRawShape]>>;

/** Reads `KIND[=COUNT][,OPTION=VALUE]...`. Workers who turn do so at the task `midway`, unless they are told. */
export function parsePlant(text: string, midway: number): Plant {
  const [[kind, count], ...pairs] = text.split(',').map((part) => part.split(/=(.*)/s));
  if (!Object.hasOwn(PLANTS, kind)) {
    throw new InputError(`--plant ${text}: the kinds are ${Object.keys(PLANTS).join(', ')}.`);
  }
  const own: z.ZodRawShape = PLANTS[kind as keyof typeof PLANTS][1];
  const options = { ...own, activity: number.pipe(z.number().min(0.001).max(1000)) };
  const unknown = pairs.find(([key]) => !Object.hasOwn(options, key));
  if (unknown) {
    throw new InputError(
      `--plant ${text}: ${kind} takes ${Object.keys(options).join(', ')}, not "${unknown[0]}".`,
    );
  }
  const parsed = z
    .object({ ...options, count: whole })
    .partial()
    .safeParse({
      ...Object.fromEntries(pairs.map(([key, value = '']) => [key, value])),
      count: count ?? (kind === 'ring' ? '3' : '1'),
    });
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(`--plant ${text}: ${String(path[0])}: ${message}.`);
  }
  const group = { kind, ...(kind === 'turning' && { from: midway }), ...parsed.data } as Plant;
  if (group.kind === 'turning' && (group.until ?? Infinity) <= group.from) {
    throw new InputError(`--plant ${text}: until must be above from, which is ${group.from}.`);
  }
  return group;
}
