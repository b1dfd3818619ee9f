import { contractSuite } from './contract.js';

type Comparison = [left: number, right: number, winner: number];
const ITEMS = 24;

contractSuite<Comparison>('comparisons', {
  settings: { answer: 'pair' },
  truth(random) {
    const left = random.below(ITEMS);
    const right = (left + 3 + random.below(ITEMS - 5)) % ITEMS;
    return [left, right, Math.max(left, right)];
  },
  noisy: ([left, right], random) => [
    left,
    right,
    random.next() < 1 / (1 + Math.exp((right - left) / 3)) ? left : right,
  ],
  guess: ([left, right], random) => [left, right, random.next() < 0.5 ? left : right],
  fields: ([left, right, winner]) => ({ left: `i${left}`, right: `i${right}`, winner: `i${winner}` }),
  labelOf: (engine, [left, right]) =>
    [left, right].map((item) => engine.label(`i${item}`)!).sort((a, b) => a.rank! - b.rank!)[0],
  isRight: ({ task }, [, , winner]) => task === `i${winner}`,
});
