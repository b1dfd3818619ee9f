import { contractSuite } from './contract.js';

const CLASSES = ['a', 'b', 'c', 'd', 'e', 'f'];

contractSuite<string[]>('labels', {
  settings: { answer: 'labels' },
  truth: (random) => CLASSES.filter(() => random.next() < 0.3),
  noisy: (truth, random) => CLASSES.filter((name) => random.next() < (truth.includes(name) ? 0.85 : 0.02)),
  fields: (labels) => ({ labels }),
  isRight: ({ label }, truth) => label === truth.join('|'),
  term: (truth, classes) => classes.map((name) => (truth.includes(name) ? 50 : -50)),
});
