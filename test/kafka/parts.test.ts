import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MemoryStore } from '../../src/store/memory-store.js';
import { sharePartitions } from '../../src/kafka/group/assigner.js';
import { LocalState, PIECE_BYTES } from '../../src/kafka/partition/changelog/local-state.js';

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

/** Writes a value as a transaction does, and gives the bytes of the records. */
function write(copy: MemoryStore, value: Uint8Array | undefined): number {
  let bytes = 0;
  for (const [key, record] of new LocalState(copy).recordsOf(new Map([['key', value]]))) {
    copy.put(key, record);
    bytes += record?.length ?? 0;
  }
  return bytes;
}

test('a state value reads back whole after any edits, and leaves nothing when it is deleted', () => {
  const edit = fc.record({
    at: fc.nat(2000),
    run: fc.oneof(fc.nat(6), fc.nat(400)),
    byte: fc.nat(2),
    growth: fc.oneof(fc.constant(0), fc.integer({ min: -20, max: 20 }), fc.integer({ min: -2000, max: 500 })),
  });
  let patches = 0;
  const property = fc.property(fc.array(edit, { minLength: 10, maxLength: 30 }), (edits) => {
    const copy = new MemoryStore();
    let value = Buffer.alloc(2000, 1);
    for (const { at, run, byte, growth } of edits) {
      value = Buffer.concat([value], Math.max(1, value.length + growth));
      value.subarray(at, at + run).fill(byte);
      write(copy, value);
      patches += [...copy.keys('kafka/patch/')].length;
      expect(value.equals(new LocalState(copy).get('key')!)).toBe(true);
    }
    write(copy, undefined);
    expect([...copy.keys('')]).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
  expect(patches).toBeGreaterThan(100);
});

test.each([
  ['one byte changes', 5, Buffer.alloc(1000).fill(1, 500, 501)],
  ['nothing changes', 0, Buffer.alloc(1000)],
  ['its format changes, which an older version has to see', 1000, Buffer.alloc(1000).fill(1, 1, 2)],
  ['it loses something, which must not stay behind', 999, Buffer.alloc(999)],
])('when %s, a state value of 1,000 bytes costs %i', (_, bytes, value) => {
  const copy = new MemoryStore();
  write(copy, Buffer.alloc(1000));
  expect(write(copy, value)).toBe(bytes);
});

test.each(['0000', '00000205aa', '00ffff01aa'])('the damaged patch %s stops the service', (hex) => {
  const copy = new MemoryStore();
  write(copy, Buffer.alloc(1000));
  copy.put('kafka/patch/key', Buffer.from(hex, 'hex'));
  expect(() => new LocalState(copy).get('key')).toThrow('key is damaged');
});
