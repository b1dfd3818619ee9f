import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { hashOf } from '../../src/store/memory/key.js';

const PREFIXES = ['"default"/task/t', '"é"/語/', '\ud800', '\udc00\0', 'x'.repeat(70)];
const text = (value) => value && Buffer.from(value).toString('latin1');
const contents = (store) => new Map([...store.keys('')].map((key) => [key, text(store.get(key))]));

test.each([1, 2, 3])('behaves as a map while it grows, churns and empties (seed %i)', (seed) => {
  const random = new Random(seed);
  const noise = Uint8Array.from({ length: 400_000 }, () => random.below(256));
  const anyKey = () => PREFIXES[random.below(PREFIXES.length)] + random.below(10 ** seed);
  const anyValue = () => {
    const start = random.below(1000);
    const longest = random.below(50) > 0 ? 200 : random.below(20) > 0 ? 30_000 : 390_000;
    return noise.subarray(start, start + random.below(longest));
  };
  const store = new MemoryStore();
  const model = new Map();
  for (const deletesInTen of [0, 5, 10, 1]) {
    for (let step = 0; step < 15_000; step++) {
      const [key, asked] = [anyKey(), anyKey()];
      const value = random.below(10) < deletesInTen ? undefined : anyValue();
      store.put(key, value);
      if (value === undefined) model.delete(key);
      else model.set(key, text(value));
      if (text(store.get(asked)) !== model.get(asked)) expect.fail(`${asked} differs at step ${step}`);
    }
    for (const prefix of ['', ...PREFIXES, anyKey()]) {
      const expected = [...model.keys()].filter((key) => key.startsWith(prefix));
      expect([...store.keys(prefix)].sort()).toEqual(expected.sort());
    }
    expect([...model].filter(([key, value]) => text(store.get(key)) !== value)).toEqual([]);
  }
});

test('keeps keys of one hash apart', () => {
  const seen = new Map();
  const random = new Random(1);
  let second;
  do {
    if (second) seen.set(hashOf(second), second);
    second = `${random.below(1e9)}/${seen.size}`;
  } while (!seen.has(hashOf(second)));
  const first = seen.get(hashOf(second));
  const store = new MemoryStore();
  store.put(first, Buffer.from('1'));
  expect(store.get(second)).toBeUndefined();
  store.put(second, Buffer.from('2'));
  expect([first, second].map((key) => text(store.get(key)))).toEqual(['1', '2']);
  store.put(first, undefined);
  expect(contents(store)).toEqual(new Map([[second, '2']]));
});

test('walks of its keys can pause while others go on', () => {
  const store = new MemoryStore();
  const keys = Array.from({ length: 3000 }, (_, i) => `a/${i}`);
  for (const key of [...keys, 'b/1', 'b/2']) store.put(key, Buffer.from(key));
  const walked = [];
  for (const key of store.keys('a/')) {
    if (walked.push(text(store.get(key))) % 500 === 0) expect([...store.keys('b/')]).toHaveLength(2);
  }
  expect(walked.sort()).toEqual(keys.sort());
});

test('changing what was read changes nothing in the store', () => {
  const store = new MemoryStore();
  store.put('a', Buffer.from('one'));
  store.get('a').fill(0);
  expect(text(store.get('a'))).toBe('one');
});

test('its size follows what it holds now', () => {
  const store = new MemoryStore();
  expect(store.byteLength).toBeLessThan(100);
  const keys = Array.from({ length: 50_000 }, (_, i) => `"default"/task/t${100_000 + i}`);
  const value = new Uint8Array(80);
  const held = keys.length * (keys[0].length + value.length);
  for (const key of keys) store.put(key, value);
  expect(store.byteLength).toBeLessThan(1.3 * held);
  const random = new Random(1);
  for (let step = 0; step < 200_000; step++) store.put(keys[random.below(keys.length)], value);
  expect(store.byteLength).toBeLessThan(1.8 * held);
  for (let step = 0; step < 100_000; step++) store.put(keys[0], value);
  expect(store.byteLength).toBeLessThan(1.8 * held);
  for (const key of keys) store.put(key, undefined);
  expect(store.byteLength).toBeLessThan(0.1 * held);
});
