import { expect, test, vi } from 'vitest';
import { DiskStore } from '../../src/store/disk-store.js';
import { sample, serve, vote } from '../server/support.js';
import { holdFolds, watchBuilds } from '../support/held-fold.js';
import { waitFor } from '../support/processes.js';

test.each([
  ['succeeds', 200, 2],
  ['fails', 507, 1],
])('probes are answered during a fold, and a query waits for a commit that %s', async (_, status, votes) => {
  const store = DiskStore.scratch();
  const api = await serve({ store });
  await api.post({ votes: [vote('t1')] });
  const hold = holdFolds();
  const posted = api.post({ votes: [vote('t1', 'other')] });
  await waitFor('the fold', () => hold.isHolding);

  const query = vi.fn((view) => view.label('t1').votes);
  const asked = api.service.read('default', query);
  expect((await api.get('/healthz')).status).toBe(200);
  expect(sample((await api.get('/metrics')).text, 'bila_standing_votes{project="default"}')).toBe(1);
  expect(query).not.toHaveBeenCalled();

  if (status !== 200) vi.spyOn(store, 'transaction').mockRejectedValueOnce(new Error('No space left'));
  hold.isReleased = true;
  expect([(await posted).status, await asked]).toEqual([status, votes]);
});

test("a worker's report is built only for a reader, and a superseded label not at all", async () => {
  const api = await serve();
  const built = watchBuilds();
  const chunks = ['a', 'b', 'c'].map((worker) =>
    Buffer.from(JSON.stringify({ votes: [vote('t1', worker)] })),
  );
  await Promise.all(chunks.map((chunk) => api.service.submit(chunk)));
  expect(built).toEqual([['label', 'default', 't1']]);
});
