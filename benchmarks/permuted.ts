// The models on a simulated crowd in which every worker permutes the classes, and one class is rare.
import { rareClassAccuracy } from './cases/permuted.js';
import { mean } from './cases/trial.js';
import { quick, Report, share } from './support/report.js';

/** The model's constants were chosen on the seeds up to 12. */
const SEEDS = Array.from({ length: quick ? 4 : 40 }, (_, i) => 101 + i);
const ORDERS = { 'By task': 'task', Shuffled: 'shuffled', 'By worker': 'worker' } as const;
const MODELS = ['pica', 'bila', 'dawid-skene', 'majority'] as const;

const report = new Report('permuted');
await report.table(
  ['votes arrive', ...MODELS.map((model) => `\`${model}\``)],
  Object.entries(ORDERS).map(([title, order]) => [
    title,
    ...MODELS.map((model) => share(mean(SEEDS.map((seed) => rareClassAccuracy(model, seed, order))))),
  ]),
);
await report.finish();
