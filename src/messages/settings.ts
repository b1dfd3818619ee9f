import { z } from 'zod';
import { ANSWER_NAMES } from './answers.js';
import { constraintSchema, faultIn } from './constraints.js';
import { LIMITS } from './limits.js';
import { MODEL_NAMES } from './model-names.js';

const count = z.number().int().min(1);
const className = z.string().min(1).max(LIMITS.nameBytes);

/** A project's settings. Every field has a default, so input may give any part of them. */
export const settingsSchema = z.strictObject({
  answer: z.enum(ANSWER_NAMES).describe('The kind of answer of a new project.'),
  model: z.enum(MODEL_NAMES).describe('The model of a new project.'),
  seed: z.number().int().min(0).max(0xffff_ffff).describe('Seeds every random choice.'),
  training: z
    .strictObject({ initialTasks: count, chunkTasks: count, epochs: count.max(1000) })
    .partial()
    .describe("For bila-cm and bila-wa: the paper's initial set, chunk size and epochs."),
  classes: z
    .array(className)
    .max(LIMITS.manyClasses)
    .describe('The only classes. Without them, a class is learnt when it first appears.'),
  window: count.describe('Tasks that are remembered for training and re-scoring.'),
  targetConfidence: z.number().gt(0).lt(1).describe('The confidence at which a task settles.'),
  minVotes: count.describe('The fewest votes on which a task settles.'),
  maxVotes: count.describe('The votes at which a task that has not settled is exhausted.'),
  setCoverage: z
    .number()
    .gt(0)
    .lt(1)
    .describe("How often a label's plausible classes should hold the truth."),
  costs: z
    .record(className, z.record(className, z.number().min(0).max(1e9)))
    .describe('By true class and then by label, what that label costs. By default a wrong one costs 1.'),
  confusion: z
    .enum(['matrix', 'mistakes'])
    .describe(
      "What a worker's report has: the whole matrix, or only their commonest mistakes, which allows 2,000 classes.",
    ),
  learnFrom: z
    .array(className)
    .max(LIMITS.models)
    .describe(
      'The models whose `predictions` may earn a weight in the labels. Those of others are only graded.',
    ),
  constraints: z
    .array(constraintSchema)
    .max(LIMITS.constraints)
    .describe('Rules over labels: how many tasks of a group have a class, or what share of all tasks.'),
  closed: z
    .boolean()
    .describe('Whether the project is finished, and rejects further votes and known answers.'),
});

export type Settings = z.infer<typeof settingsSchema>;
export type SettingsInput = Partial<Settings>;

export const DEFAULT_SETTINGS: Settings = {
  answer: 'class',
  model: 'bila',
  seed: 1,
  training: {},
  classes: [],
  window: 150_000,
  targetConfidence: 0.9,
  minVotes: 2,
  maxVotes: 20,
  setCoverage: 0.95,
  costs: {},
  confusion: 'matrix',
  learnFrom: [],
  constraints: [],
  closed: false,
};

/** These shape the stored model, so a project keeps the values that it began with. */
export const FIXED_SETTINGS = ['answer', 'model', 'seed', 'training'] as const;

/** Says why settings that are each valid cannot hold together. `classes` are the declared ones, if any are. */
export function conflictIn(settings: Settings, classes?: string[]): string | undefined {
  const { minVotes, maxVotes, costs, constraints, answer } = settings;
  if (minVotes > maxVotes) return `minVotes (${minVotes}) is above maxVotes (${maxVotes})`;
  const named = Object.entries(costs).flatMap(([truth, row]) => [truth, ...Object.keys(row)]);
  const stranger = classes && named.find((name) => !classes.includes(name));
  if (stranger) return `costs name ${JSON.stringify(stranger)}, which is not one of the declared classes`;
  return faultIn(constraints, answer, classes);
}

/** Later layers win. A field that is `undefined` is absent. */
export function layered(...layers: SettingsInput[]): Settings {
  const given = layers.flatMap((layer) => Object.entries(layer)).filter(([, value]) => value !== undefined);
  // A spread's hidden class changes after some calls, and all code that reads settings is then compiled again.
  return Object.fromEntries([...Object.entries(DEFAULT_SETTINGS), ...given]) as Settings;
}
