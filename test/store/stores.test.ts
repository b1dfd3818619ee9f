import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DiskStore } from '../../src/store/disk-store.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { Overlay } from '../../src/store/overlay.js';

function closing(store) {
  onTestFinished(() => store.close());
  return store;
}

const STORES = {
  durable: () => {
    const folder = mkdtempSync(join(tmpdir(), 'bila-store-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    return closing(DiskStore.open(folder));
  },
  scratch: () => closing(DiskStore.scratch()),
  memory: () => new MemoryStore(),
  overlay: () => new Overlay(closing(DiskStore.scratch())),
};

const bytes = (text) => Buffer.from(text);
const text = (value) => value && Buffer.from(value).toString();

describe.each(Object.entries(STORES))('the %s store', (_name, create) => {
  test('reads what was put, replaced and deleted', () => {
    const store = create();
    expect(store.get('a')).toBeUndefined();
    store.put('a', bytes('one'));
    expect(text(store.get('a'))).toBe('one');
    store.put('a', bytes('two'));
    expect(text(store.get('a'))).toBe('two');
    store.put('a', undefined);
    store.put('never there', undefined);
    expect(store.get('a')).toBeUndefined();
    expect([...store.keys('')]).toEqual([]);
  });

  test('tells an empty value from none', () => {
    const store = create();
    store.put('a', new Uint8Array());
    expect(store.get('a')).toHaveLength(0);
  });

  test('keeps odd and long keys apart', () => {
    const store = create();
    const long = '語'.repeat(1233);
    const keys = [
      '\0',
      '\0\0',
      'a',
      'a\0',
      'a\0b',
      '\x01',
      '\ufeffa',
      '\u{10ffff}',
      '__proto__',
      `${long}a`,
      `${long}b`,
    ];
    keys.forEach((key, index) => store.put(key, Uint8Array.of(index)));
    expect(keys.map((key) => store.get(key)[0])).toEqual(keys.map((_, index) => index));
    expect([...store.keys('')].sort()).toEqual(keys.toSorted());
    expect([...store.keys('a\0')].sort()).toEqual(['a\0', 'a\0b']);
    expect([...store.keys(long)]).toHaveLength(2);
  });

  test('finds nothing under a key that is too long to be stored', () => {
    expect(create().get('x'.repeat(20_000))).toBeUndefined();
  });

  test('holds a large value that is part of a larger buffer', () => {
    const store = create();
    const value = Uint8Array.from({ length: 1_000_000 }, (_, index) => index % 251).subarray(7, 950_007);
    store.put('big', value);
    expect(store.get('big').byteLength).toBe(950_000);
    expect(Buffer.compare(store.get('big'), value)).toBe(0);
  });

  test('behaves as a map under random writes', () => {
    const store = create();
    const model = new Map();
    const key = fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'ÿ', '😀'), minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(key, fc.option(fc.string(), { nil: undefined, freq: 3 }), key, (written, value, asked) => {
        store.put(written, value === undefined ? undefined : bytes(value));
        if (value === undefined) model.delete(written);
        else model.set(written, value);
        expect(text(store.get(asked))).toBe(model.get(asked));
        const expected = [...model.keys()].filter((other) => other.startsWith(asked));
        expect([...store.keys(asked)].sort()).toEqual(expected.sort());
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

test('an overlay hides its base without changing it', () => {
  const base = closing(DiskStore.scratch());
  base.write(['kept', 'replaced', 'deleted'].map((key) => [key, bytes('old')]));
  const overlay = new Overlay(base);
  overlay.put('replaced', bytes('new'));
  overlay.put('added', bytes('new'));
  overlay.put('deleted', undefined);
  const contents = (store) => [...store.keys('')].sort().map((key) => `${key}=${text(store.get(key))}`);
  const after = ['added=new', 'kept=old', 'replaced=new'];
  expect(contents(overlay)).toEqual(after);
  expect(overlay.get('deleted')).toBeUndefined();
  expect(contents(base)).toEqual(['deleted=old', 'kept=old', 'replaced=old']);
  base.write(overlay.take());
  expect(contents(base)).toEqual(after);
  expect(overlay.take().size).toBe(0);
});
