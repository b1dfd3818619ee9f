import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cocoFile } from '../../src/formats/exports/coco.js';
import { conllFile } from '../../src/formats/exports/conll.js';
import { labelStudioFile } from '../../src/formats/exports/label-studio.js';
import { outlinesOf } from '../../src/formats/exports/outlines.js';
import { signedArea } from '../../src/formats/exports/pictures.js';
import { Aggregator } from '../../src/engine/aggregator.js';

/** A project whose one task, `t`, has this label. */
function labelled(answer, fields, content = {}) {
  const view = new Aggregator({ settings: { answer } });
  const { rejected } = view.push({
    project: 'default',
    tasks: [{ task: 't', ...content }],
    gold: [{ task: 't', ...fields }],
    flush: true,
  });
  expect(rejected).toEqual([]);
  return view;
}

const textOf = (parts) => [...parts].join('');
const tasksOf = (view, options = {}) => JSON.parse(textOf(labelStudioFile([[view]], options)));
const valuesOf = (view, options = {}) =>
  tasksOf(view, options)[0].predictions[0].result.map(({ value }) => value);
const cocoOf = (view, options = {}) => JSON.parse(textOf(cocoFile(view, options)));
const square = (x, y, side) => [x, y, x + side, y, x + side, y + side, x, y + side];
const BOX = { x: 20, y: 10, width: 50, height: 60, label: 'cat' };

describe('Label Studio', () => {
  test('a class names its control, and holds the task', () => {
    const view = labelled('class', { label: 'cat' }, { text: 'It purrs' });
    const result = {
      id: 'r1',
      from_name: 'animal',
      to_name: 'review',
      type: 'choices',
      value: { choices: ['cat'] },
    };
    expect(tasksOf(view, { fromName: 'animal', toName: 'review' })).toEqual([
      {
        data: { task: 't', review: 'It purrs' },
        predictions: [{ model_version: 'bila-stream', score: 1, result: [result] }],
      },
    ]);
  });

  test.each([
    ['number', { value: 2.5 }, {}, [{ number: 2.5 }]],
    ['number', { value: 2.6 }, { asRating: true }, [{ rating: 3 }]],
    ['ordinal', { label: '4' }, { asRating: true }, [{ rating: 4 }]],
    ['labels', { labels: ['a', 'b'] }, {}, [{ choices: ['a', 'b'] }]],
    ['labels', { labels: [] }, {}, []],
    ['text', { text: '- yes' }, {}, [{ text: ['- yes'] }]],
    ['boxes', { boxes: [] }, {}, []],
  ])('%s: %j %j', (answer, fields, options, values) => {
    expect(valuesOf(labelled(answer, fields), options)).toEqual(values);
  });

  test('tags become characters of the text, or of the tokens if the text lacks them', () => {
    const [tags, tokens] = [
      ['O', 'B-LOC', 'I-LOC', 'O'],
      ['😀', 'New', 'York', '!'],
    ];
    const valuesIn = (text) => valuesOf(labelled('spans', { tags }, { tokens, text }));
    expect(valuesIn('😀  New\nYork!')).toEqual([{ start: 3, end: 11, text: 'New\nYork', labels: ['LOC'] }]);
    expect(valuesIn('other words')).toEqual([{ start: 2, end: 10, text: 'New York', labels: ['LOC'] }]);
  });

  test("a box is in percent of its picture, whose own size comes before the flag's", () => {
    const view = labelled('boxes', { boxes: [BOX] }, { width: 200, height: 50 });
    expect(valuesOf(view, { pictureSize: { width: 1, height: 1 } })).toEqual([
      { x: 10, y: 20, width: 25, height: 80, rotation: 0, rectanglelabels: ['cat'] },
    ]);
  });

  test('each pair that was compared comes once, with the better item', () => {
    const view = new Aggregator({ settings: { answer: 'pair' } });
    const sides = [
      ['a', 'b'],
      ['b', 'a'],
      ['c', 'b'],
    ];
    const votes = sides.map(([left, right], at) => ({
      task: '',
      worker: `w${at}`,
      left,
      right,
      winner: at < 2 ? 'a' : 'b',
    }));
    view.push({ project: 'default', votes, flush: true });
    const winners = tasksOf(view).map(
      ({ data, predictions }) => data[predictions[0].result[0].value.selected],
    );
    expect(winners).toEqual(['a', 'b']);
  });

  test('the outlines of nested rings have the area of the mask', () => {
    const holds = (depth, isTurned, order) => {
      const nested = Array.from({ length: depth }, (_, at) => square(at, at, 20 - 2 * at));
      const rings = [...nested, square(30, 0, 5)].map((ring, at) =>
        isTurned[at] ? ring.toReversed() : ring,
      );
      const outlines = outlinesOf(order ? rings.toReversed() : rings);
      const area = nested.reduce((sum, _, at) => sum + (-1) ** at * (20 - 2 * at) ** 2, 25);
      expect(outlines.reduce((sum, points) => sum + Math.abs(signedArea(points.flat())), 0)).toBe(area);
      expect(outlines).toHaveLength(Math.ceil(depth / 2) + 1);
    };
    const turns = fc.array(fc.boolean(), { minLength: 6, maxLength: 6 });
    fc.assert(fc.property(fc.integer({ min: 1, max: 5 }), turns, fc.boolean(), holds), { seed: 1 });
  });
});

describe('CoNLL', () => {
  const conllOf = (fields, content) => textOf(conllFile(labelled('spans', fields, content)));

  test('tags go with their tokens', () => {
    expect(conllOf({ tags: ['B-LOC', 'O'] }, { tokens: ['New York', 'sleeps'] })).toBe(
      'New_York\tB-LOC\nsleeps\tO\n\n',
    );
  });

  test('characters are cut into words, and at the ends of spans', () => {
    const spans = [
      { start: 2, end: 6, label: 'A' },
      { start: 12, end: 14, label: 'B' },
      { start: 14, end: 15, label: 'B' },
    ];
    expect(conllOf({ spans }, { text: '😀 Oslofjord,東京都' })).toBe(
      '😀\tO\nOslo\tB-A\nfjord\tO\n,\tO\n東\tB-B\n京\tI-B\n都\tB-B\n\n',
    );
  });

  test('an inner span has a column of its own', () => {
    const spans = [
      { start: 8, end: 13, label: 'LOC' },
      { start: 0, end: 13, label: 'ORG' },
    ];
    expect(conllOf({ spans }, { text: 'Bank of Italy' })).toBe(
      'Bank\tB-ORG\tO\nof\tI-ORG\tO\nItaly\tI-ORG\tB-LOC\n\n',
    );
  });
});

describe('COCO', () => {
  const size = { width: 6, height: 5 };

  test('a box is cut to its picture', () => {
    const { images, categories, annotations } = cocoOf(
      labelled('boxes', { boxes: [BOX] }, { url: 'a.jpg', width: 200, height: 50 }),
    );
    expect(images).toEqual([{ id: 1, file_name: 'a.jpg', width: 200, height: 50, task: 't' }]);
    expect(categories).toEqual([{ id: 1, name: 'cat' }]);
    expect(annotations).toMatchObject([
      { id: 1, image_id: 1, category_id: 1, bbox: [20, 10, 50, 40], area: 2000, iscrowd: 0 },
    ]);
  });

  test('a mask is polygons, and with a hole runs of pixels', () => {
    const maskOf = (polygons) => cocoOf(labelled('mask', { polygons }, size)).annotations[0];
    expect(maskOf([square(1, 1, 3)])).toMatchObject({
      area: 9,
      bbox: [1, 1, 3, 3],
      segmentation: [expect.any(Array)],
    });
    expect(maskOf([square(1, 1, 3), square(2, 2, 1)])).toMatchObject({
      area: 8,
      segmentation: { size: [5, 6], counts: [6, 3, 2, 1, 1, 1, 2, 3, 11] },
    });
  });
});

test.each([
  [() => cocoOf(labelled('boxes', { boxes: [BOX] })), /picture of task "t" is not known.*--picture-size/],
  [() => tasksOf(labelled('mask', { polygons: [square(0, 0, 4)] })), /picture of task "t" is not known/],
  [() => tasksOf(labelled('spans', { tags: ['B-X'] })), /"t" has 1 tag, and its tokens are not known/],
  [() => textOf(conllFile(labelled('spans', { spans: [] }))), /text of task "t" is not known/],
  [() => tasksOf(labelled('class', { label: 'cat' }), { asRating: true }), /whole numbers.*"cat"/],
])('an export says what it lacks: %#', (write, message) => {
  expect(write).toThrow(message);
});
