import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryStore } from '../../src/store/memory-store.js';
import { sharePartitions } from '../../src/kafka/group/assigner.js';
import { LocalState, PIECE_BYTES } from '../../src/kafka/partition/local-state.js';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

test('partitions are shared evenly, each to one member, whatever the members claim', () => {
  const claims = fc.array(fc.uniqueArray(fc.nat(20)), { minLength: 1, maxLength: 8 });
  const property = fc.property(fc.integer({ min: 1, max: 16 }), claims, (count, claims) => {
    const shares = [
      ...sharePartitions(
        count,
        claims.map((held, id) => ({ id: `${id}`, held })),
      ).values(),
    ];
    const sizes = shares.map((share) => share.length);
    expect(shares.flat().sort((a, b) => a - b)).toEqual(upTo(count));
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 1 });
});

test('a newcomer takes partitions, and no others move', () => {
  let shares = new Map<string, number[]>();
  for (const newcomer of ['d', 'a', 'e', 'c', 'b']) {
    const members = [...shares].map(([id, held]) => ({ id, held }));
    shares = sharePartitions(12, [...members, { id: newcomer, held: [] }]);
    for (const { id, held } of members) expect(held).toEqual(expect.arrayContaining(shares.get(id)!));
  }
});

test('a state value reads back whole as it grows and shrinks across pieces', () => {
  const copy = new MemoryStore();
  for (const pieces of [2.5, 2, 1, 3, 0.5, 1.5, undefined]) {
    const value = pieces === undefined ? undefined : Buffer.alloc(pieces * PIECE_BYTES, `${pieces} pieces.`);
    for (const [key, piece] of new LocalState(copy).recordsOf(new Map([['key', value]])))
      copy.put(key, piece);
    expect(Buffer.from(new LocalState(copy).get('key') ?? '').equals(value ?? Buffer.of())).toBe(true);
    expect([...copy.keys('')]).toHaveLength(Math.ceil(pieces ?? 0));
  }
});
