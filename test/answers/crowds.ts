// For each kind of answer, how to make up its votes. The contract suite runs on every entry.
import type { AnswerFields } from '../../src/messages/chunk.js';
import type { LabelRecord } from '../../src/messages/records.js';
import type { AnswerName, SettingsInput } from '../../src/messages/settings.js';
import type { Random } from '../../src/model/random.js';

export interface Simulated {
  settings: SettingsInput & { answer: AnswerName };
  truth(random: Random): number;
  /** A sound worker's answer. */
  noisy(truth: number, random: Random): number;
  fields(answer: number): AnswerFields;
  isRight(label: LabelRecord, truth: number): boolean;
  /** Overwhelming evidence from outside. `classes` are the project's, in its order. */
  term(truth: number, classes: readonly string[]): number[];
}

function classes(count: number): Simulated {
  return {
    settings: { answer: 'class' },
    truth: (random) => random.below(count),
    noisy: (truth, random) => (random.next() < 0.8 ? truth : random.below(count)),
    fields: (answer) => ({ label: `c${answer}` }),
    isRight: ({ label }, truth) => label === `c${truth}`,
    term: (truth, names) => names.map((name) => (name === `c${truth}` ? 60 : 0)),
  };
}

export const SIMULATED: Record<string, Simulated> = {
  'three classes': classes(3),
  'forty classes': classes(40),
  numbers: {
    settings: { answer: 'number' },
    truth: (random) => 1000 + 10 * random.normal(),
    noisy: (truth, random) => truth + random.normal(),
    fields: (value) => ({ value }),
    isRight: ({ value }, truth) => Math.abs(value! - truth) < 1.2,
    term: (truth) => [1e4 * truth, 1e4],
  },
};
