import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, onTestFinished, test } from 'vitest';
import { InputError, StopError } from '../../src/messages/errors.js';
import { DiskStore } from '../../src/store/disk-store.js';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'bila-store-'))));
afterEach(() => rmSync(folder, { recursive: true }));

function opened(path = folder) {
  const store = DiskStore.open(path);
  onTestFinished(() => store.close());
  return store;
}

/** Starts another process on the folder, and says whether it got the state. */
async function holder() {
  const script = fileURLToPath(new URL('holder.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script, folder]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  const holds = await Promise.race([once(child.stdout, 'data').then(() => true), closed.then(() => false)]);
  return { child, closed, holds };
}

test('keeps its records when reopened, in a folder whose name has a dot', async () => {
  const path = join(folder, 'deep', 'state.v1');
  const first = opened(path);
  first.write([['a', Uint8Array.of(1)]]);
  await first.close();
  expect([...opened(path).get('a')]).toEqual([1]);
});

test('writes all of a set of changes or none', () => {
  const store = opened();
  const changes = (bad) => ['good', bad].map((key) => [key, Uint8Array.of(1)]);
  expect(() => store.write(changes('x'.repeat(5000)))).toThrow(RangeError);
  expect(() => store.write(changes('lone \ud800'))).toThrow(RangeError);
  expect([...store.keys('')]).toEqual([]);
});

test('a long transaction reads its own writes across awaits, and commits only if it succeeds', async () => {
  const store = opened();
  const work = (fail) => async () => {
    for (let index = 0; index < 20; index++) {
      store.put(`key${index}`, new Uint8Array(100_000).fill(index));
      await setImmediate();
    }
    expect(store.get('key7')[0]).toBe(7);
    expect([...store.keys('key')]).toHaveLength(20);
    if (fail) throw new Error('interrupted');
    return 'finished';
  };
  await expect(store.transaction(work(true))).rejects.toThrow('interrupted');
  expect([...store.keys('')]).toEqual([]);
  expect(await store.transaction(work(false))).toBe('finished');
  await store.close();
  expect([...opened().keys('')]).toHaveLength(20);
});

test('its size is that of its file', () => {
  const store = opened();
  store.put('a', new Uint8Array(900_000));
  expect(store.size()).toBeGreaterThan(900_000);
  expect(store.size() / statSync(join(folder, 'state.mdb')).size).toBeCloseTo(1, 1);
});

test('opens a sound file whose last pages were never written', async () => {
  const store = opened();
  store.put('kept', Uint8Array.of(1));
  for (let round = 0; round < 3; round++) store.put('churn', new Uint8Array(10));
  store.write([
    ['brief', new Uint8Array(900_000)],
    ['brief', undefined],
  ]);
  expect(statSync(join(folder, 'state.mdb')).size).toBeLessThan(store.size());
  await store.close();
  expect([...opened().get('kept')]).toEqual([1]);
});

test('refuses a file in place of a folder', () => {
  writeFileSync(join(folder, 'file'), 'votes');
  expect(() => DiskStore.open(join(folder, 'file'))).toThrow(InputError);
});

test('a scratch store leaves nothing behind, and is no other scratch store', async () => {
  const [one, two] = [DiskStore.scratch(folder), DiskStore.scratch(folder)];
  one.put('a', new Uint8Array(900_000));
  expect(one.get('a')).toHaveLength(900_000);
  expect(two.get('a')).toBeUndefined();
  expect(readdirSync(folder)).toEqual([]);
  await Promise.all([one.close(), two.close()]);
});

test(
  'refuses a second opening in one process, and stays locked against others',
  { timeout: 60_000 },
  async () => {
    opened();
    expect(() => DiskStore.open(folder)).toThrow(StopError);
    await setImmediate();
    expect((await holder()).holds).toBe(false);
  },
);

test('one of several processes gets the state, and kill -9 frees it whole', { timeout: 60_000 }, async () => {
  const rivals = await Promise.all([holder(), holder(), holder()]);
  const owners = rivals.filter(({ holds }) => holds);
  expect(owners).toHaveLength(1);
  const [{ child, closed }] = owners;
  expect(() => DiskStore.open(folder)).toThrow(`in use by another process (id ${child.pid})`);
  child.kill('SIGKILL');
  await closed;
  const store = opened();
  expect([...store.keys('')]).toEqual(['committed']);
  expect([...store.get('committed')]).toEqual([1]);
});
