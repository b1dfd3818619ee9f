import { expect, test } from 'vitest';
import { Ragged } from '../../src/columns/ragged.js';
import { RowSet } from '../../src/columns/row-set.js';
import { Random } from '../../src/model/random.js';

test.each([1, 2, 3])(
  'a ragged array is a list of plain arrays, and its room follows theirs (seed %i)',
  (seed) => {
    const random = new Random(seed);
    const ragged = new Ragged();
    const plain = Array.from({ length: 60 }, (): number[] => []);
    for (let step = 0; step < 20_000; step++) {
      const row = random.below(1 + random.below(plain.length));
      const choice = random.next();
      if (choice < 0.1) ragged.clear(row);
      if (choice < 0.1) plain[row] = [];
      else if (choice < 0.2)
        ragged.write(row, (plain[row] = Array.from({ length: random.below(9) }, () => step)));
      else {
        const start = ragged.resize(row, plain[row].push(0, step));
        ragged.values[start + plain[row].length - 1] = step;
      }
      if (step % 50 === 0) expect(plain.map((_, row) => ragged.read(row))).toEqual(plain);
    }
    expect(ragged.values.length).toBeLessThan(10 * plain.flat().length);
  },
);

test('a set of rows keeps their order, in which a row that comes back is new', () => {
  const rows = new RowSet();
  for (const row of [7, 3, 7, 100, 0]) rows.add(row);
  rows.delete(3);
  rows.delete(5);
  expect([rows.has(3), rows.has(100), rows.has(1000)]).toEqual([false, true, false]);
  rows.add(3);
  expect([rows.take(), rows.take(), rows.has(7)]).toEqual([[7, 100, 0, 3], [], false]);
});
