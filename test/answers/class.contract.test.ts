import { contractSuite } from './contract.js';

for (const count of [3, 40]) {
  contractSuite<number>(`${count} classes`, {
    settings: { answer: 'class' },
    truth: (random) => random.below(count),
    noisy: (truth, random) => (random.next() < 0.8 ? truth : random.below(count)),
    fields: (answer) => ({ label: `c${answer}` }),
    isRight: ({ label }, truth) => label === `c${truth}`,
    term: (truth, names) => names.map((name) => (name === `c${truth}` ? 60 : 0)),
  });
}
