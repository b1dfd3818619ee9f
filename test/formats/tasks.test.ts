import { expect, test } from 'vitest';
import { checkChunk } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder } from '../../src/formats/encoder.js';
import { LIMITS } from '../../src/messages/limits.js';

const checked = (list, fields) => {
  const { chunk, rejected } = checkChunk({ [list]: [{ task: 't', ...fields }] });
  return chunk[list]?.[0] ?? rejected[0];
};

test('a task takes a typed array, in which NaN is missing, and no link to itself', () => {
  expect(
    checked('tasks', {
      features: Float32Array.of(0.5, NaN),
      links: [7, 't', '7'],
      group: 3,
      position: '2',
      own: 1,
    }),
  ).toEqual({
    task: 't',
    features: [0.5, null],
    links: ['7'],
    group: '3',
    position: 2,
  });
});

test.each([
  ['tasks', { features: '1 2' }, 'invalid', 'features must be a list'],
  ['tasks', { features: [1, [2]] }, 'invalid', 'feature 2 must be a number'],
  ['tasks', { features: [Infinity] }, 'invalid', 'feature 1 must be a number'],
  ['tasks', { features: [1e31] }, 'limit', 'feature 1 must lie within'],
  ['tasks', { features: new Float32Array(LIMITS.features + 1) }, 'limit', 'more than 16384 features'],
  ['tasks', { links: 'a|b' }, 'invalid', 'links must be a list'],
  [
    'tasks',
    { links: Array.from({ length: LIMITS.links + 1 }, (_, at) => at) },
    'limit',
    'more than 100 links',
  ],
  ['tasks', { position: 'first' }, 'invalid', 'position must be a number'],
  ['predictions', { model: 'm' }, 'invalid', 'label is missing'],
  ['predictions', { model: 'm', probabilities: [0.5, 0.5] }, 'invalid', 'must be an object'],
  ['predictions', { model: 'm', probabilities: {} }, 'invalid', 'must sum to 1, not 0'],
  [
    'predictions',
    { model: 'm', probabilities: { cat: 80, dog: 20 } },
    'invalid',
    '"cat" must be from 0 to 1',
  ],
])('%s refuse a bad field (%#)', (list, fields, reason, message) => {
  expect(checked(list, fields)).toMatchObject({ reason, message: expect.stringContaining(message) });
});

test('a prediction with no label has its likeliest class, whatever that is called', () => {
  const probabilities = JSON.parse('{"zebra": 0.4, "__proto__": 0.4, "cat": 0.1}');
  const prediction = checked('predictions', { model: 'm', probabilities });
  expect([prediction.label, Object.entries(prediction.probabilities)]).toEqual([
    '__proto__',
    Object.entries(probabilities),
  ]);
});

test("beside a label, probabilities of another form are still the sender's own", () => {
  expect(checked('predictions', { model: 'm', label: 'cat', probabilities: [0.9, 0.1] })).toEqual({
    task: 't',
    model: 'm',
    label: 'cat',
  });
});

test.each(['avro', 'json'])(
  '%s carries what tasks are, what votes were shown, and probabilities',
  async (format) => {
    const chunk = {
      project: 'p',
      tasks: [
        {
          task: 't',
          text: 'purrs',
          features: [0.5, null, -3],
          segment: 'de',
          links: ['u'],
          group: '',
          position: 2.5,
        },
      ],
      votes: [
        { task: 't', worker: 'a', label: 'cat', shown: 'dog' },
        { task: 't', worker: 'b', spans: [], shown: { spans: [{ start: 0, end: 2, label: 'x' }] } },
      ],
      predictions: [{ task: 't', model: 'm', label: 'cat', probabilities: { cat: 0.7, dog: 0.3 } }],
    };
    expect(await new Decoder().chunk(new Encoder(format).chunk(chunk))).toMatchObject({
      chunk,
      rejected: [],
    });
  },
);
