import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { labelStudioEvent } from '../../src/formats/platforms/label-studio/webhook.js';
import { Aggregator } from '../../src/library.js';
import { scratchFolder } from '../support/processes.js';
import { fixture, read, readFiles } from './read.js';

const SAID = ['t1|w1|cat', 't1|w2|dog', 't2|w1|dog'];
const NUMBERED = ['1|1|cat', '1|2|dog', '2|1|dog'];
const GOLD = [{ task: 't1', label: 'cat' }];
const textOf = (name) => readFileSync(fixture(name), 'utf8');

describe.each([
  ['mechanical-turk.csv', SAID, GOLD, ['2: rejected work (lines 7, 8)']],
  ['mechanical-turk-form.csv', SAID, [], ['1: no answer to the question (line 5)']],
  ['toloka.tsv', SAID, GOLD, ['1: rejected work (line 8)', '1: skipped work (line 9)']],
  ['crowdflower.csv', SAID, GOLD, ['1: tainted work (line 5)']],
  ['zooniverse.csv', SAID, GOLD, ['1: no answer to the question (line 6)'], { question: 'T0' }],
  ['sagemaker.json', SAID, [], []],
  ['label-studio.csv', NUMBERED, [], ['1: no answer to the question (line 5)']],
  [
    'label-studio.json',
    NUMBERED,
    [{ task: '1', label: 'cat' }],
    ['1: cancelled work', '1: rejected work', '1: a task with no annotation'],
  ],
])('%s', (name, said, gold, skips, options = {}) => {
  test('gives its votes and gold, and says what it skipped', async () => {
    const result = await readFiles({ votes: [fixture(name)] }, options);
    expect(result).toMatchObject({ said, gold });
    expect(result.summary.match(/(?<=: skipped )\d.*/g) ?? []).toEqual(
      skips.map((skip) => expect.stringContaining(skip)),
    );
  });

  test('gives the same after Windows saved it', async () => {
    const bytes = iconv.encode(textOf(name).replaceAll('\n', '\r\n'), 'utf-16');
    expect(await read(bytes, options)).toMatchObject({ said, gold });
  });
});

describe('several questions', () => {
  test('are listed, and one is chosen by name or wording', async () => {
    const text = textOf('zooniverse.csv');
    await expect(read(text)).rejects.toThrow(
      /--question T0 +"Which animal\?"\n +--question T1 +"Is it asleep\?"$/,
    );
    expect((await read(text, { question: 'is it asleep?' })).said).toEqual(['t1|w1|Yes', 't2|w1|No']);
    await expect(read(text, { question: 'T7' })).rejects.toThrow(/has no question/);
  });

  test.each([
    'HITId,WorkerId,Answer.animal,Answer.mood\nt,w,cat,calm\n',
    'INPUT:id\tOUTPUT:animal\tOUTPUT:mood\tASSIGNMENT:worker_id\nt\tcat\tcalm\tw\n',
    '_unit_id,_worker_id,animal,mood\nt,w,cat,calm\n',
  ])('in columns (%#)', async (text) => {
    await expect(read(text)).rejects.toThrow(/--question animal\n +--question mood/);
    expect((await read(text, { question: 'mood' })).said).toEqual(['t|w|calm']);
  });
});

test("Label Studio's predictions are predictions", async () => {
  const { predictions } = await readFiles({ votes: [fixture('label-studio.json')] });
  expect(predictions).toEqual([{ task: '1', model: 'v1', label: 'cat' }]);
});

test("a Ground Truth worker response is about its folder's task", async () => {
  const path = join(scratchFolder(), '12', 'response.json');
  mkdirSync(join(path, '..'));
  writeFileSync(path, '{"answers": [{"workerId": "w", "answerContent": {"animal": {"label": "cat"}}}]}');
  expect((await readFiles({ votes: [path] })).said).toEqual(['12|w|cat']);
});

describe("Label Studio's webhooks", () => {
  const choice = (label, name = 'animal') => ({
    from_name: name,
    type: 'choices',
    value: { choices: [label] },
  });
  const annotation = (id, user, label, more = {}) => ({
    id,
    task: 5,
    project: 3,
    completed_by: user,
    result: [choice(label)],
    was_cancelled: false,
    ground_truth: false,
    ...more,
  });
  const convert = (action, payload, options) =>
    labelStudioEvent(
      Buffer.from(JSON.stringify({ action, project: { id: 3 }, ...payload })),
      options,
    )?.chunk();

  test('follow an annotation from its creation to its deletion', () => {
    const aggregator = new Aggregator();
    const after = (action, payload) => {
      expect(aggregator.push(convert(action, payload)).rejected).toEqual([]);
      return aggregator.label(5);
    };
    expect(
      after('ANNOTATION_CREATED', { annotation: annotation(1, 7, 'cat'), task: { id: 5 } }),
    ).toMatchObject({
      project: 'label-studio-3',
      label: 'cat',
      votes: 1,
    });
    expect(after('ANNOTATION_UPDATED', { annotation: annotation(1, 7, 'dog') })).toMatchObject({
      label: 'dog',
      votes: 1,
    });
    const several = [annotation(2, 8, 'cat'), annotation(3, 9, 'cat')];
    expect(after('ANNOTATIONS_CREATED', { annotation: several }).votes).toBe(3);
    expect(after('ANNOTATIONS_DELETED', { annotations: [{ id: 1 }, { id: 99 }] }).votes).toBe(2);
    expect(
      after('ANNOTATION_UPDATED', { annotation: annotation(2, 8, 'cat', { was_cancelled: true }) }).votes,
    ).toBe(1);
    expect(
      after('ANNOTATION_CREATED', { annotation: annotation(4, 1, 'dog', { ground_truth: true }) }),
    ).toMatchObject({
      label: 'dog',
      status: 'gold',
      votes: 1,
    });
  });

  test('deleting an annotation that was replaced leaves the later vote', () => {
    const aggregator = new Aggregator();
    aggregator.push(convert('ANNOTATION_CREATED', { annotation: annotation(1, 7, 'cat') }));
    aggregator.push(convert('ANNOTATION_CREATED', { annotation: annotation(2, 7, 'dog') }));
    aggregator.push(convert('ANNOTATIONS_DELETED', { annotations: [{ id: 1 }] }));
    expect(aggregator.label(5)).toMatchObject({ label: 'dog', votes: 1 });
  });

  test('ignore other events, and say what to set when they cannot be read', () => {
    expect(convert('PROJECT_UPDATED', {})).toBeUndefined();
    expect(() => convert('ANNOTATION_CREATED', {})).toThrow('Send payload');
    const two = { annotation: annotation(1, 7, 'cat', { result: [choice('cat'), choice('calm', 'mood')] }) };
    expect(() => convert('ANNOTATION_CREATED', two)).toThrow('"animal", "mood"; choose one with ?question=');
    expect(convert('ANNOTATION_CREATED', two, { question: 'mood', project: 'p' })).toEqual({
      project: 'p',
      votes: [{ task: '5', worker: '7', label: 'calm', ref: '1' }],
      undoRefs: ['gold/1'],
    });
  });
});
