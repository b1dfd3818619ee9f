import { contractSuite } from './contract.js';

const GRADES = ['awful', 'poor', 'fair', 'good', 'great'];

contractSuite<number>('ordered classes', {
  settings: { answer: 'ordinal', classes: GRADES },
  truth: (random) => random.below(GRADES.length),
  noisy: (truth, random) => Math.min(Math.max(Math.round(truth + 0.45 * random.normal()), 0), 4),
  fields: (answer) => ({ label: GRADES[answer] }),
  isRight: ({ label }, truth) => label === GRADES[truth],
  term: (truth, names) => names.map((name) => (name === GRADES[truth] ? 60 : 0)),
});
