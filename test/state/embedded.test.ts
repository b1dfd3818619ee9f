import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { FORMAT } from '../../src/engine/state/codec.js';
import { ANSWER_NAMES } from '../../src/messages/answers.js';
import { MODEL_NAMES } from '../../src/messages/model-names.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { serve } from '../server/support.js';
import { expectContinuation, stateFolder } from './continuation.js';
import { releases, storyOf, topicsOf } from './fixture.js';

test.each(releases())('the embedded service goes on from the state of %s', async (release) => {
  const folder = stateFolder(release);
  let api;
  await expectContinuation(release, async () => {
    await api?.service.stop();
    api = await serve({ store: DiskStore.open(folder) });
    return api.url;
  });
});

test('the newest fixtures have the current format, every model, every kind of answer and every kind of record', async () => {
  const release = releases().at(-1);
  const kinds = /type RecordType =([^;]*)/
    .exec(readFileSync(join(root, 'src/engine/state/codec.ts'), 'utf8'))[1]
    .match(/[\w-]+/g);
  const kindsOf = (keys) => new Set(keys.map((key) => /^(?:".*?"\/)?((?:kafka\/)?[\w-]+)/.exec(key)[1]));
  const store = DiskStore.open(stateFolder(release));
  // The second byte of the MessagePack array [FORMAT, value].
  expect(new Set(Array.from(store.keys(''), (key) => store.get(key)[1]))).toEqual(new Set([FORMAT]));
  expect(kindsOf([...store.keys('')])).toEqual(new Set([...kinds, 'project']));
  await store.close();

  const { state, routed } = topicsOf(release);
  const ofKafka = ['barrier', 'layout', 'outputs', 'position', 'patch', 'piece'].map(
    (kind) => `kafka/${kind}`,
  );
  const standing = state.filter(({ value }) => value !== null).map(({ key }) => key);
  expect(kindsOf(standing)).toEqual(new Set([...kinds, 'project', ...ofKafka]));
  expect(standing.length).toBeLessThan(state.length);
  expect(new Set(routed.flatMap(({ headers }) => Object.keys(headers)))).toEqual(
    new Set(['bila-claim', 'bila-origin']),
  );

  const models = storyOf(release).before.map(({ settings }) => settings?.model ?? 'bila');
  expect(new Set(models)).toEqual(new Set(MODEL_NAMES));
  const answers = storyOf(release).before.map(({ settings }) => settings?.answer ?? 'class');
  expect(new Set(answers)).toEqual(new Set(ANSWER_NAMES));
});
