// The models on a simulated crowd in which every worker permutes the classes, and one class is rare.
import { rareClassAccuracy } from './cases/permuted.js';
import { mean } from './cases/trial.js';
import { quick, share } from './support/report.js';

/** The model's constants were chosen on the seeds up to 12. */
const SEEDS = Array.from({ length: quick ? 4 : 40 }, (_, i) => 101 + i);
const ORDERS = ['task', 'shuffled', 'worker'] as const;

console.log(`Mean accuracy over ${SEEDS.length} crowds, in the orders ${ORDERS.join(', ')}:`);
for (const model of ['pica', 'bila', 'dawid-skene', 'majority'] as const) {
  const means = ORDERS.map((order) => mean(SEEDS.map((seed) => rareClassAccuracy(model, seed, order))));
  console.log(model.padEnd(12), ...means.map((value) => share(value)));
}
