import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { slices } from '../../src/server/long-answers/slices.js';
import { CachedScan } from '../../src/dashboard/cached-scan.js';
import { Throughput } from '../../src/server/metrics/throughput.js';
import { BusyError } from '../../src/service/service.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance', 'setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

describe('slices', () => {
  function* slowly() {
    for (let item = 1; item <= 5; item++) {
      vi.advanceTimersByTime(10);
      yield item;
    }
  }
  const serviceOf = (view) => ({ read: async (_project, query) => query(view()) });

  test('let the service go after each 20 ms, and miss nothing', async () => {
    const view = {};
    const parts = [];
    for await (const { items } of slices(
      serviceOf(() => view),
      'p',
      slowly,
    ))
      parts.push(items);
    expect(parts).toEqual([[1, 2], [3, 4], [5]]);
  });

  test('do not go on reading a project that has been restored', async () => {
    const reading = slices(
      serviceOf(() => ({})),
      'p',
      slowly,
    );
    await reading.next();
    await expect(reading.next()).rejects.toThrow(BusyError);
  });
});

describe('a scan', () => {
  /** Each reading gives its own number, costs 100 ms, and then waits for `finish`. */
  function surveyOf(finish = async () => {}) {
    let readings = 0;
    async function* read() {
      yield { items: [++readings], milliseconds: 100 };
      await finish();
    }
    return new CachedScan(read, () => {
      const items = [];
      return { add: (item) => items.push(item), result: () => items.join() };
    });
  }

  test('is shared by all who ask, and rests for twenty times its cost', async () => {
    const scan = surveyOf();
    expect(await Promise.all([scan.get(), scan.get()])).toMatchObject([{ result: '1' }, { result: '1' }]);
    vi.advanceTimersByTime(1999);
    expect(await scan.get()).toEqual({ result: '1', partial: false, ageSeconds: 2 });
    vi.advanceTimersByTime(1);
    expect(await scan.get()).toEqual({ result: '2', partial: false, ageSeconds: 0 });
  });

  test('gives what it has when the first reading is slow, and says so', async () => {
    expect(await surveyOf(() => new Promise(() => {})).get()).toMatchObject({ result: '1', partial: true });
  });

  test('reports a failed reading, and then tries again', async () => {
    const scan = surveyOf(vi.fn(async () => {}).mockRejectedValueOnce(new BusyError('Moving.')));
    await expect(scan.get()).rejects.toThrow('Moving.');
    expect(await scan.get()).toMatchObject({ result: '2', partial: false });
  });
});

test('throughput tells a quiet span from one that nobody counted', () => {
  const throughput = new Throughput();
  throughput.count('p', 30);
  throughput.count('p', 10);
  vi.advanceTimersByTime(4000);
  throughput.count('p', 999);
  expect(throughput.of('p').rates.slice(-3)).toEqual([null, 20, 0]);
  vi.advanceTimersByTime(400_000);
  expect(new Set(throughput.of('p').rates)).toEqual(new Set([0]));
  throughput.forget('p');
  expect(new Set(throughput.of('p').rates)).toEqual(new Set([null]));
});
