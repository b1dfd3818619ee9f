import { expect, onTestFinished, test, vi } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import { Decoder } from '../../src/formats/decoder.js';
import { StopError } from '../../src/messages/errors.js';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { SILENT_LOG } from '../../src/service/log.js';
import { BusyError, StorageError } from '../../src/service/service.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { crowdChunks, embedded, sample, vote } from '../server/support.js';
import { scratchFolder } from '../support/processes.js';

const bytes = (chunk) => Buffer.from(JSON.stringify(chunk));
const everything = (view) => ({ labels: [...view.labels()], workers: [...view.workers()] });

function undisturbed(chunks) {
  const engine = new Aggregator();
  for (const chunk of chunks) engine.push(chunk);
  return everything(engine);
}

test('chunks that arrive together share a commit, and are folded in order', async () => {
  const store = DiskStore.scratch();
  const write = vi.spyOn(store, 'transaction');
  const service = await embedded({ store });
  const chunks = crowdChunks(20);
  await Promise.all(chunks.map((chunk) => service.submit(bytes(chunk))));
  expect(write.mock.calls.length).toBeLessThan(chunks.length);
  expect(await service.read('default', everything)).toEqual(undisturbed(chunks));
});

test('a chunk whose write fails leaves no trace, and counts once when it is sent again', async () => {
  const [store, observer, heard] = [DiskStore.scratch(), new Metrics(), vi.fn(function* () {})];
  const service = await embedded({ store, observer });
  service.subscribe(heard);
  const chunks = crowdChunks(6);
  for (const [at, chunk] of chunks.entries()) {
    vi.spyOn(store, 'put').mockImplementationOnce(() => {
      throw new Error('No space left on device');
    });
    await expect(service.submit(bytes(chunk))).rejects.toThrow(StorageError);
    expect(await service.read('default', (view) => view?.totals().votes ?? 0)).toBe(60 * at);
    await service.submit(bytes(chunk));
  }
  expect(await service.read('default', everything)).toEqual(undisturbed(chunks));
  expect(heard).toHaveBeenCalledTimes(6);
  const text = await observer.text(service);
  expect(sample(text, 'bila_votes_total{project="default"}')).toBe(360);
  expect(sample(text, 'bila_commit_failures_total')).toBe(6);
});

test('a message that trips the engine fails alone', async () => {
  const store = DiskStore.scratch();
  const get = store.get.bind(store);
  store.get = (key) => {
    if (key.includes('cursed')) throw new Error('a fault');
    return get(key);
  };
  const service = await embedded({ store });
  const chunks = ['before', 'cursed', 'after'].map((project) => bytes({ project, votes: [vote('t1')] }));
  const results = await Promise.allSettled(chunks.map((chunk) => service.submit(chunk)));
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
  expect(await service.projects()).toEqual(['after', 'before']);
});

test('a message that trips the decoder fails alone', async () => {
  const service = await embedded();
  const decode = vi.spyOn(Decoder.prototype, 'chunk').mockRejectedValueOnce(new Error('a fault'));
  onTestFinished(() => decode.mockRestore());
  const results = await Promise.allSettled(
    ['t1', 't2'].map((task) => service.submit(bytes({ votes: [vote(task)] }))),
  );
  expect([...results.map(({ status }) => status), service.ready()]).toEqual(['rejected', 'fulfilled', true]);
});

test('a stop finishes what was queued, and refuses more', async () => {
  const folder = scratchFolder();
  const service = await embedded({ store: DiskStore.open(folder) });
  const sent = ['t1', 't2'].map((task) => service.submit(bytes({ votes: [vote(task)] })));
  const stopped = service.stop();
  await expect(service.submit(bytes({}))).rejects.toThrow(BusyError);
  await Promise.all([stopped, ...sent]);
  const again = await embedded({ store: DiskStore.open(folder) });
  expect(await again.read('default', (view) => view.totals().votes)).toBe(2);
});

test('a project keeps the model that it began with, and the log says so', async () => {
  const folder = scratchFolder();
  const projects = { pinned: { model: 'dawid-skene', minVotes: 7 } };
  const first = await embedded({ store: DiskStore.open(folder), settings: { model: 'majority', projects } });
  for (const project of ['old', 'pinned']) await first.submit(bytes({ project, votes: [vote('t1')] }));
  await first.stop();

  const log = { ...SILENT_LOG, warn: vi.fn() };
  const second = await embedded({ store: DiskStore.open(folder), settings: { minVotes: 3, projects }, log });
  await second.submit(bytes({ project: 'new', votes: [vote('t1')] }));
  const settings = (project) => second.read(project, (view) => view.settings);
  expect(await settings('old')).toMatchObject({ model: 'majority', minVotes: 3 });
  expect(await settings('pinned')).toMatchObject({ model: 'dawid-skene', minVotes: 7 });
  expect(await settings('new')).toMatchObject({ model: 'bila', minVotes: 3 });
  expect(log.warn.mock.calls.map(([, message]) => message)).toEqual([
    'The project "old" keeps the model that it began with, majority, though the settings now say bila.',
  ]);
});

test('the settings can declare the classes of every project, and of one', async () => {
  const settings = { classes: ['cat', 'dog'], projects: { birds: { classes: ['owl', 'cat'] } } };
  const service = await embedded({ settings });
  const classesAfter = async (chunk) => {
    await service.submit(bytes({ votes: [vote('t1'), vote('t2', 'w', 'fish')], ...chunk }));
    return service.read(chunk.project, (view) => view?.classes);
  };
  expect(await classesAfter({ project: 'constructor' })).toEqual(['cat', 'dog']);
  expect(await classesAfter({ project: 'birds' })).toEqual(['owl', 'cat']);
});

test('state of a newer format stops the service at its start, and is let go of', async () => {
  const folder = scratchFolder();
  const store = DiskStore.open(folder);
  // MessagePack for [99, null].
  store.put('project/default', Uint8Array.of(0x92, 99, 0xc0));
  await expect(embedded({ store })).rejects.toThrow(StopError);
  await expect(embedded({ store: DiskStore.open(folder) })).rejects.toThrow('Upgrade');
});
