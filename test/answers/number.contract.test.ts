import { contractSuite } from './contract.js';

contractSuite<number>('numbers', {
  settings: { answer: 'number' },
  truth: (random) => 1000 + 10 * random.normal(),
  noisy: (truth, random) => truth + random.normal(),
  fields: (value) => ({ value }),
  isRight: ({ value }, truth) => Math.abs(value! - truth) < 1.2,
  term: (truth) => [1e4 * truth, 1e4],
});
