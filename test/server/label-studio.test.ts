// The events have the shape that label_studio/webhooks/models.py gives them.
import { expect, test } from 'vitest';
import { labelStudioEvent } from '../../src/formats/platforms/label-studio/webhook.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { read } from '../formats/read.js';
import { scratchFolder } from '../support/processes.js';
import { serve } from './support.js';

const project = { id: 7, title: 'Reviews' };
const choice = (name, label) => ({ from_name: name, type: 'choices', value: { choices: [label] } });
const annotation = (id, user, label, more) => ({
  ...{ id, task: 19, completed_by: user, was_cancelled: false, ground_truth: false },
  ...{ result: [choice('sentiment', label)], ...more },
});
const hook = (api, event, query = '') =>
  api.send('POST', `/v1/webhooks/label-studio${query}`, { body: { project, ...event } });
const label = async (api, name = 'label-studio-7') => (await api.get(`/v1/projects/${name}/tasks/19`)).body;

test('annotations are created, updated and, after a restart, deleted', async () => {
  const folder = scratchFolder();
  const first = await serve({ store: DiskStore.open(folder) });
  await hook(first, { action: 'ANNOTATION_CREATED', annotation: annotation(1, 5, 'bad'), task: { id: 19 } });
  expect(await label(first)).toMatchObject({ label: 'bad', votes: 1 });
  await hook(first, { action: 'ANNOTATION_UPDATED', annotation: annotation(1, 5, 'good') });
  expect(await label(first)).toMatchObject({ label: 'good', votes: 1 });
  const several = [annotation(2, 6, 'bad'), annotation(3, 8, 'bad')];
  await hook(first, { action: 'ANNOTATIONS_CREATED', annotation: several });
  expect(await label(first)).toMatchObject({ label: 'bad', votes: 3 });
  await first.service.stop();

  const second = await serve({ store: DiskStore.open(folder) });
  const deletion = { action: 'ANNOTATIONS_DELETED', annotations: [{ id: 2 }, { id: 3 }, { id: 99 }] };
  expect((await hook(second, deletion)).body.accepted).toBe(2);
  expect((await hook(second, deletion)).body.accepted).toBe(0);
  expect(await label(second)).toMatchObject({ label: 'good', votes: 1 });
});

test.each([
  [
    'JSON',
    JSON.stringify([{ id: 19, data: {}, annotations: [annotation(1, 5, 'bad'), annotation(2, 6, 'bad')] }]),
  ],
  ['CSV', 'id,annotator,annotation_id,lead_time,sentiment\n19,5,1,2.5,bad\n19,6,2,1.5,bad\n'],
])('a vote that was recovered from a %s export can be deleted', async (_, content) => {
  const api = await serve();
  for (const chunk of (await read(content, { project: 'label-studio-7' })).chunks) await api.post(chunk);
  await hook(api, { action: 'ANNOTATIONS_DELETED', annotations: [{ id: 2 }] });
  expect(await label(api)).toMatchObject({ label: 'bad', votes: 1 });
});

const deleting = async (api, id) => (
  await hook(api, { action: 'ANNOTATIONS_DELETED', annotations: [{ id }] }),
  label(api)
);
const updating = async (api, changed) => (
  await hook(api, { action: 'ANNOTATION_UPDATED', annotation: changed }),
  label(api)
);
const STARRED = { ground_truth: true };

test('gold goes when its annotation is un-starred or deleted, and not when another changes', async () => {
  const api = await serve();
  await updating(api, annotation(1, 5, 'good', STARRED));
  expect(await updating(api, annotation(2, 6, 'bad'))).toMatchObject({
    status: 'gold',
    label: 'good',
    votes: 1,
  });
  expect(await updating(api, annotation(1, 5, 'bad'))).toMatchObject({
    status: expect.not.stringMatching('gold'),
    label: 'bad',
    votes: 2,
  });
  await updating(api, annotation(1, 5, 'good', STARRED));
  expect(await deleting(api, 1)).toMatchObject({ status: 'open', label: 'bad', votes: 1 });
});

// Label Studio then takes the star from the first, and sends no event for that (tasks/models.py).
test('gold that a second star replaced does not come back', async () => {
  const api = await serve();
  await updating(api, annotation(1, 5, 'good', STARRED));
  await updating(api, annotation(2, 6, 'bad', STARRED));
  expect(await updating(api, annotation(2, 6, 'bad'))).toMatchObject({ status: 'open', label: 'bad' });
});

test("a user's older annotation stands when the newer is deleted, unless it was deleted too", async () => {
  const api = await serve();
  const created = ['good', 'fair', 'bad'].map((name, at) => annotation(at + 1, 5, name));
  await hook(api, { action: 'ANNOTATIONS_CREATED', annotation: created });
  expect(await deleting(api, 2)).toMatchObject({ label: 'bad', votes: 1 });
  expect(await deleting(api, 3)).toMatchObject({ label: 'good', votes: 1 });
  expect((await deleting(api, 1)).error.code).toBe('not_found');
});

test('gold and older annotations from an export are treated as those from the webhook are', async () => {
  const api = await serve();
  const annotations = [annotation(1, 5, 'good'), annotation(2, 5, 'bad'), annotation(3, 6, 'fair', STARRED)];
  const { chunks } = await read(JSON.stringify([{ id: 19, data: {}, annotations }]), {
    project: 'label-studio-7',
  });
  for (const chunk of chunks) await api.post(chunk);
  expect(await deleting(api, 3)).toMatchObject({ status: 'open', label: 'bad', votes: 1 });
  expect(await deleting(api, 2)).toMatchObject({ label: 'good', votes: 1 });
});

test('skipped work and other events succeed, and count for nothing', async () => {
  const api = await serve();
  const skipped = {
    action: 'ANNOTATION_CREATED',
    annotation: annotation(1, 5, 'x', { was_cancelled: true }),
  };
  for (const event of [skipped, { action: 'TASKS_CREATED', tasks: [{ id: 19 }] }]) {
    expect(await hook(api, event)).toMatchObject({ status: 200, body: { accepted: 0 } });
  }
  expect((await api.get('/v1/projects')).body.projects).toEqual([]);
});

test('of several questions, the URL chooses one and its project', async () => {
  const api = await serve();
  const result = [choice('sentiment', 'good'), choice('topic', 'food')];
  const event = { action: 'ANNOTATION_CREATED', annotation: annotation(1, 5, '', { result }) };
  expect((await hook(api, event)).body.error.message).toContain('?question=');
  await hook(api, event, '?question=topic&project=topics');
  expect((await label(api, 'topics')).label).toBe('food');
});

test('an event without its payload says what to turn on', async () => {
  const { status, body } = await hook(await serve(), { action: 'ANNOTATION_CREATED' });
  expect([status, body.error.message]).toEqual([400, expect.stringContaining('Send payload')]);
});

const created = (result, more, id = 1) => ({
  action: 'ANNOTATION_CREATED',
  annotation: annotation(id, id, '', { result }),
  task: { id: 19, data: { text: 'It purrs' } },
  ...more,
});
const withTags = (tags) => ({ project: { ...project, label_config: `<View>${tags}</View>` } });
const kindOf = (api) => api.service.read('label-studio-7', (view) => view?.settings.answer);
const amount = (number) => ({ from_name: 'size', value: { number } });

test('a project takes its kind from the first annotation, and keeps it', async () => {
  const api = await serve();
  await hook(api, created([amount(4)]));
  expect((await hook(api, created([{ from_name: 'size', value: { rating: 4 } }], {}, 2))).body.accepted).toBe(
    1,
  );
  expect(await label(api)).toMatchObject({ value: 4, votes: 2 });
  expect(await deleting(api, 2)).toMatchObject({ value: 4, votes: 1 });
});

test('or from the URL, which cannot change it later', async () => {
  const api = await serve();
  const rated = created([{ from_name: 'stars', value: { rating: 4 } }]);
  await hook(api, rated, '?answer=number');
  expect(await kindOf(api)).toBe('number');
  expect(
    (await hook(api, created([{ from_name: 'q', value: { text: ['a'] } }]), '?answer=text')).status,
  ).toBe(400);
});

test('a comment does not make a project of classes one of text', async () => {
  const api = await serve();
  const comment = [{ from_name: 'why', value: { text: ['unclear'] } }];
  const tags = withTags('<TextArea name="why" toName="t"/><Choices name="sentiment" toName="t"></Choices>');
  expect(await hook(api, created(comment, tags))).toMatchObject({ status: 200, body: { accepted: 0 } });
  await hook(api, created([choice('sentiment', 'good')], tags));
  expect(await hook(api, created(comment, {}, 2))).toMatchObject({ status: 200, body: { accepted: 0 } });
  expect(await kindOf(api)).toBe('class');
});

test.each([
  ['<Labels name="ner" toName="t"/>', [], 'spans', { spans: [] }],
  [
    '<Choices name="sentiment" toName="t" choice="multiple"/>',
    [choice('sentiment', 'a')],
    'labels',
    { labels: ['a'] },
  ],
  [
    '<!-- <Choices name="old"/> --><Labels name="l" toName="i"/><Rectangle name="r" toName="i"/>',
    [],
    'boxes',
    { boxes: [] },
  ],
  [
    '<PolygonLabels name="p" toName="i"/><Choices name="c" toName="i" perRegion="true"/>',
    [],
    'mask',
    { polygons: [] },
  ],
])('the interface %s shows the kind before any annotation does', (tags, result, answer, fields) => {
  const event = labelStudioEvent(Buffer.from(JSON.stringify(created(result, withTags(tags)))));
  expect(event.chunk()).toMatchObject({
    settings: { answer },
    tasks: [{ task: '19', text: 'It purrs' }],
    votes: [{ task: '19', worker: '1', ...fields }],
  });
});
