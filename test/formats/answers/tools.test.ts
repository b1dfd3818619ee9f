import { describe, expect, test } from 'vitest';
import { csv, jsonLines } from '../files/panel.js';
import { readWith, refusal } from '../read.js';
import { answersIn, answersOf, box, duel, span, tasksOf } from './read.js';

const json = JSON.stringify;
const PICTURE = 'https://example.com/1.png';
const winnersOf = ({ votes }) =>
  votes.map(({ left, right, winner }) => `${[left, right].sort().join('')}:${winner}`);

describe('Label Studio', () => {
  const SIZE = { original_width: 200, original_height: 50 };
  const result = (value, more) => ({ from_name: 'q', value, ...more });
  const drawn = (value, more) => result(value, { ...SIZE, ...more });
  const exported = (data, ...results) =>
    json([
      {
        id: 1,
        data,
        annotations: results.map((result, at) => ({
          id: at,
          completed_by: at,
          result: result ?? [],
          was_cancelled: !result,
        })),
      },
    ]);
  const RECTANGLE = { x: 10, y: 10, width: 20, height: 40, rotation: 0 };
  const square = (x) =>
    drawn({
      points: [
        [x, 0],
        [x + 10, 0],
        [x + 10, 100],
        [x, 100],
      ],
      polygonlabels: ['a'],
    });

  test.each([
    [
      'labels',
      [
        [result({ choices: ['a', 'b'] })],
        [result({ choices: ['b', 'a'] })],
        [result({ choices: ['a'] })],
        [],
      ],
      [{ labels: ['a', 'b'] }, { labels: ['b', 'a'] }, { labels: ['a'] }, { labels: [] }],
    ],
    ['labels', [[result({ taxonomy: [['a', 'b'], ['c']] })]], [{ labels: ['a / b', 'c'] }]],
    ['number', [[result({ number: 0 })], [], [result({ number: 2.5 })]], [{ value: 0 }, { value: 2.5 }]],
    ['text', [[result({ text: ['a', 'b'] })], []], [{ text: 'a b' }, { text: '' }]],
    [
      'spans',
      [[], [result({ start: 0, end: 2, labels: ['X'] }), result({ start: 3, end: 4, labels: ['Y'] })], null],
      [{ spans: [] }, { spans: [span(0, 2, 'X'), span(3, 4, 'Y')] }],
    ],
    [
      'boxes',
      [[drawn({ ...RECTANGLE, rectanglelabels: ['a'] })], []],
      [{ boxes: [box(20, 5, 40, 20, 'a')] }, { boxes: [] }],
    ],
    [
      'boxes',
      [
        [
          drawn(RECTANGLE, { id: 'r', from_name: 'box' }),
          drawn({ ...RECTANGLE, labels: ['a'] }, { id: 'r' }),
          drawn({ ...RECTANGLE, text: ['note'] }, { id: 'r', from_name: 'note' }),
        ],
      ],
      [{ boxes: [box(20, 5, 40, 20, 'a')] }],
    ],
    ['boxes', [[drawn({ ...RECTANGLE, rotation: 90 })]], [{ boxes: [box(0, 5, 20, 40)] }]],
    ['mask', [[square(0)]], [{ polygons: [[0, 0, 20, 0, 20, 50, 0, 50]] }]],
    ['mask', [[square(0), square(5)]], [{ polygons: [[0, 0, 30, 0, 30, 50, 0, 50]] }]],
  ])('says that its answers are %s (%#)', async (kind, results, expected) => {
    expect(await answersIn(exported({ text: 'ab c' }, ...results))).toEqual([kind, ...expected]);
  });

  test("gives the task's text or picture", async () => {
    expect(
      tasksOf(
        await readWith(
          exported({ text: ' ab', source: 'x' }, [result({ start: 1, end: 3, labels: ['X'] })], []),
        ),
      ),
    ).toEqual([{ task: '1', text: ' ab' }]);
    expect(tasksOf(await readWith(exported({ image: PICTURE }, [], [drawn(RECTANGLE)])))).toEqual([
      { task: '1', url: PICTURE, width: 200, height: 50 },
    ]);
  });

  test('counts characters, whichever way its version did', async () => {
    const results = [2, 3].map((start) => [result({ start, end: start + 3, text: 'Ada', labels: ['X'] })]);
    expect(await answersIn(exported({ text: '🙂 Ada' }, ...results))).toEqual([
      'spans',
      ...results.map(() => ({ spans: [span(2, 5, 'X')] })),
    ]);
  });

  test('keeps a rating and a choice of sides as classes, and says what else they can be', async () => {
    const rated = exported({}, [result({ rating: 4 })]);
    expect((await readWith(rated)).summary).toMatch(/note: .*--answer ordinal/);
    expect(await answersIn(rated, '--answer number')).toEqual(['number', { value: 4 }]);
    const compared = exported({ prompt: 'p', answer1: 'x', answer2: 'y' }, [result({ selected: 'right' })]);
    expect(await answersIn(compared)).toEqual([undefined, { label: 'right' }]);
    expect((await readWith(compared)).summary).toMatch(/note: .*--answer pair/);
    expect(await answersIn(compared, '--answer pair')).toEqual(['pair', duel('x', 'y', 'y')]);
  });

  test('reads the class beside some spans, unless those are asked for', async () => {
    const choice = result({ choices: ['a'] }, { from_name: 'topic' });
    const text = exported({ text: 'ab' }, [choice, result({ start: 0, end: 2, labels: ['X'] })], [choice]);
    const { said, summary } = await readWith(text);
    expect(said).toEqual(['1|0|a', '1|1|a']);
    expect(summary).toMatch(/note: .*"q" was not read/);
    for (const flag of ['--question q', '--answer spans'])
      expect(await answersIn(text, flag)).toEqual(['spans', { spans: [span(0, 2, 'X')] }, { spans: [] }]);
  });

  test('has regions in the cells of its tables', async () => {
    const cell = json([{ ...RECTANGLE, rectanglelabels: ['a'], ...SIZE }]);
    const text = csv(
      ['annotation_id', 'annotator', 'id', 'image', 'label', 'lead_time'],
      [1, 1, 1, PICTURE, cell, 2],
      [2, 2, 1, PICTURE, '', 2],
    );
    const reading = await readWith(text);
    expect(answersOf(reading)).toEqual(['boxes', { boxes: [box(20, 5, 40, 20, 'a')] }, { boxes: [] }]);
    expect(tasksOf(reading)).toEqual([{ task: '1', url: PICTURE, width: 200, height: 50 }]);
    const own = { image: PICTURE, id: 1, annotator: 1, annotation_id: 1, lead_time: 2 };
    const minimal = json([own, { image: PICTURE, id: 1, label: JSON.parse(cell), ...own, annotator: 2 }]);
    expect(await answersIn(minimal)).toEqual(['boxes', { boxes: [] }, { boxes: [box(20, 5, 40, 20, 'a')] }]);
  });

  test.each([
    ['brush strokes', { format: 'rle', rle: [1], brushlabels: ['a'] }],
    ['key points', { x: 1, y: 2, width: 0.5, keypointlabels: ['a'] }],
    ['ellipses', { x: 1, y: 2, radiusX: 3, radiusY: 4 }],
    ['regions of audio', { start: 0.5, end: 2.25, labels: ['a'] }],
  ])('refuses %s by name', async (name, value) => {
    expect((await refusal(exported({}, [drawn(value)], []))).message).toContain(`its answers are ${name}`);
  });

  test('gives up on joining scribbles', async () => {
    const scribble = (step) =>
      drawn({ points: Array.from({ length: 1000 }, (_, at) => [(at * step) % 101, (at * at) % 97]) });
    const { summary } = await readWith(exported({}, [square(0)], [scribble(37), scribble(53)]));
    expect(summary).toContain('skipped 1: its outlines overlap, and are too tangled');
  });

  test('does not take brush strokes for "nothing here"', async () => {
    const { votes, summary } = await readWith(exported({}, [square(0)], [drawn({ rle: [1] })]));
    expect(votes).toHaveLength(1);
    expect(summary).toContain('skipped 1: brush strokes');
  });
});

describe('Prodigy', () => {
  const exported = (...tasks) =>
    jsonLines(
      tasks.map((task, at) => ({
        _input_hash: 1,
        _task_hash: 2,
        _annotator_id: `w${at}`,
        answer: 'accept',
        ...task,
      })),
    );
  const marked = { text: 'ab c', tokens: [], _view_id: 'ner_manual' };
  const picture = { image: PICTURE, width: 9, height: 8, _view_id: 'image_manual' };
  const rectangle = {
    ...box(1, 2, 3, 4, 'a'),
    type: 'rect',
    points: [
      [1, 2],
      [1, 6],
      [4, 6],
      [4, 2],
    ],
  };
  const options = [{ id: 'x' }, { id: 'y' }];

  test.each([
    [
      'spans',
      [
        { ...marked, spans: [{ ...span(0, 2, 'X'), token_start: 0 }] },
        marked,
        { ...marked, answer: 'reject' },
      ],
      [{ spans: [span(0, 2, 'X')] }, { spans: [] }],
    ],
    [
      'boxes',
      [picture, { ...picture, spans: [rectangle] }],
      [{ boxes: [] }, { boxes: [box(1, 2, 3, 4, 'a')] }],
    ],
    [
      'mask',
      [
        {
          ...picture,
          spans: [
            {
              type: 'polygon',
              points: [
                [0, 0],
                [4, 0],
                [4, 3],
              ],
            },
          ],
        },
      ],
      [{ polygons: [[0, 0, 4, 0, 4, 3]] }],
    ],
    ['text', [{ text: 'Hallo', _view_id: 'text_input', user_input: 'hello' }], [{ text: 'hello' }]],
    [
      'labels',
      [['x'], []].map((accept) => ({ text: 'a', options, accept, config: { choice_style: 'multiple' } })),
      [{ labels: ['x'] }, { labels: [] }],
    ],
  ])('%s', async (kind, tasks, expected) => {
    const reading = await readWith(exported(...tasks));
    expect(answersOf(reading)).toEqual([kind, ...expected]);
    expect(tasksOf(reading)).toHaveLength(1);
  });

  test('a choice of two options as a comparison', async () => {
    expect(await answersIn(exported({ text: 'a', options, accept: ['y'] }), '--answer pair')).toEqual([
      'pair',
      duel('x', 'y', 'y'),
    ]);
  });
});

describe('Argilla', () => {
  const exported = (...values) =>
    json([
      {
        id: 'r',
        fields: { text: 'ab c' },
        responses: { q: values.map((value, at) => ({ value, user_id: `u${at}` })) },
      },
    ]);

  test.each([
    [
      'labels',
      [['a', 'b'], ['a', 'c'], []],
      [{ labels: ['a', 'b'] }, { labels: ['a', 'c'] }, { labels: [] }],
    ],
    ['spans', [[], [span(0, 2, 'X')], null], [{ spans: [] }, { spans: [span(0, 2, 'X')] }]],
    ['spans', [{ start: [0], end: [2], label: ['X'] }], [{ spans: [span(0, 2, 'X')] }]],
  ])('%s (%#)', async (kind, values, expected) => {
    expect(await answersIn(exported(...values))).toEqual([kind, ...expected]);
  });

  test('a ranking is a comparison of each two', async () => {
    const ranks = [
      { value: 'x', rank: 2 },
      { value: 'y', rank: 1 },
      { value: 'z', rank: 2 },
    ];
    expect(winnersOf(await readWith(exported(ranks)))).toEqual(['xy:y', 'xz:tie', 'yz:y']);
    const orders = [
      ['x', 'y'],
      ['y', 'x'],
      ['x', 'y'],
      ['x', 'y'],
    ];
    expect(winnersOf(await readWith(exported(...orders)))).toEqual(['xy:x', 'xy:y', 'xy:x', 'xy:x']);
  });
});

describe('doccano', () => {
  const exported = (...own) =>
    Object.fromEntries(
      own.map((fields, at) => [`w${at}.jsonl`, json({ id: 1, text: 'ab c', Comments: [], ...fields })]),
    );

  test.each([
    ['spans', [{ label: [[0, 2, 'X']] }, { label: [] }], [{ spans: [span(0, 2, 'X')] }, { spans: [] }]],
    [
      'spans',
      [0, 1].map((at) => ({
        entities: [{ id: 5, label: 'X', start_offset: at, end_offset: 2 }],
        relations: [],
      })),
      [{ spans: [span(0, 2, 'X')] }, { spans: [span(1, 2, 'X')] }],
    ],
    [
      'labels',
      [{ label: ['a', 'b'] }, { label: ['a', 'c'] }],
      [{ labels: ['a', 'b'] }, { labels: ['a', 'c'] }],
    ],
    [
      'boxes',
      [{ bbox: [{ uuid: 'u', ...box(1, 2, 3, 4, 'a') }] }, { bbox: [] }],
      [{ boxes: [box(1, 2, 3, 4, 'a')] }, { boxes: [] }],
    ],
    [
      'mask',
      [{ segmentation: [{ points: [0, 0, 4, 0, 4, 3], label: 'a' }] }, { segmentation: [] }],
      [{ polygons: [[0, 0, 4, 0, 4, 3]] }, { polygons: [] }],
    ],
  ])('%s (%#)', async (kind, own, expected) => {
    expect(await answersIn(exported(...own))).toEqual([kind, ...expected]);
  });

  test("once had every user's spans in one list", async () => {
    const annotations = [1, 2, 1].map((user, at) => ({
      label: 7,
      start_offset: at,
      end_offset: at + 1,
      user,
    }));
    expect(await answersIn(json({ id: 1, text: 'abc', annotations }))).toEqual([
      'spans',
      { spans: [span(0, 1, '7'), span(2, 3, '7')] },
      { spans: [span(1, 2, '7')] },
    ]);
  });
});

describe("Amazon's forms", () => {
  const boxes = [{ left: 1, top: 2, width: 3, height: 4, label: 'a' }];

  test('in the columns of Mechanical Turk', async () => {
    const parts = ['boundingBoxes', 'inputImageProperties.height', 'inputImageProperties.width'];
    const names = [
      'HITId',
      'WorkerId',
      'Input.image_url',
      ...parts.map((part) => `Answer.annotatedResult.${part}`),
    ];
    const reading = await readWith(
      csv(names, ['h', 'w', PICTURE, json(boxes), 8, 9], ['h', 'v', PICTURE, '[]', 8, 9]),
    );
    expect(answersOf(reading)).toEqual(['boxes', { boxes: [box(1, 2, 3, 4, 'a')] }, { boxes: [] }]);
    expect(tasksOf(reading)).toEqual([{ task: 'h', url: PICTURE, width: 9, height: 8 }]);
  });

  test('as a choice between two inputs', async () => {
    const text = csv(
      ['HITId', 'WorkerId', 'Input.image_left', 'Input.image_right', 'Answer.better.label'],
      ['h', 'w', 'x', 'y', 'Left'],
    );
    expect(await answersIn(text, '--answer pair')).toEqual(['pair', duel('x', 'y', 'x')]);
  });

  const request = (form) =>
    json([
      {
        datasetObjectId: '0',
        dataObject: { content: 'ab c' },
        annotations: [{ workerId: 'w', annotationData: { content: json({ q: form }) } }],
      },
    ]);
  test.each([
    ['boxes', { boundingBoxes: boxes }, { boxes: [box(1, 2, 3, 4, 'a')] }],
    ['spans', { entities: [{ startOffset: 0, endOffset: 2, label: 'X' }] }, { spans: [span(0, 2, 'X')] }],
    [
      'mask',
      {
        polygons: [
          {
            label: 'a',
            vertices: [
              { x: 0, y: 0 },
              { x: 4, y: 0 },
              { x: 4, y: 3 },
            ],
          },
        ],
      },
      { polygons: [[0, 0, 4, 0, 4, 3]] },
    ],
    ['labels', { labels: ['a', 'b'] }, { labels: ['a', 'b'] }],
  ])('of %s in Ground Truth', async (kind, form, expected) => {
    expect(await answersIn(request(form))).toEqual([kind, expected]);
  });

  test('of painted masks are refused by name', async () => {
    expect((await refusal(request({ labeledImage: { pngImageData: 'AA' } }))).message).toContain(
      'painted masks',
    );
  });
});

const TOLOKA = ['INPUT:image', 'ASSIGNMENT:worker_id', 'OUTPUT:result'];
const APPEN = ['_unit_id', '_worker_id', 'annotation'];
const ZOONIVERSE = ['classification_id', 'user_name', 'workflow_id', 'subject_ids', 'annotations'];
const drawing = (name, value) => [1, name, 2, 3, json([{ task: 'T0', value }])];
const shape = { shape: 'rectangle', left: 0.1, top: 0.2, width: 0.3, height: 0.4, label: 'a' };
const corners = [
  { x: 0, y: 0 },
  { x: 4, y: 0 },
  { x: 4, y: 3 },
];
const OUTLINE = { polygons: [[0, 0, 4, 0, 4, 3]] };

test.each([
  [
    'Toloka',
    csv(
      TOLOKA,
      [PICTURE, 'w', json([shape])],
      [PICTURE, 'v', json(shape).replaceAll(',', '\\,')],
      [PICTURE, 'u', ''],
    ),
    ['boxes', ...[1, 2].map(() => ({ boxes: [box(0.1, 0.2, 0.3, 0.4, 'a')] })), { boxes: [] }],
  ],
  [
    'Toloka',
    csv(TOLOKA, [
      PICTURE,
      'w',
      json([{ shape: 'polygon', points: corners.map(({ x, y }) => ({ left: x, top: y })) }]),
    ]),
    ['mask', OUTLINE],
  ],
  [
    'Toloka',
    csv(TOLOKA, ['ab c', 'w', json([{ offset: 3, length: 1, label: 'X' }])]),
    ['spans', { spans: [span(3, 4, 'X')] }],
  ],
  [
    'Appen',
    csv(APPEN, [1, 'w', 'a\nb'], [1, 'v', 'a\nc']),
    ['labels', { labels: ['a', 'b'] }, { labels: ['a', 'c'] }],
  ],
  [
    'Appen',
    csv(
      APPEN,
      [1, 'w', json([{ type: 'box', class: { a: 1 }, coordinates: { x: 1, y: 2, w: 3, h: 4 } }])],
      [1, 'v', '[]'],
    ),
    ['boxes', { boxes: [box(1, 2, 3, 4, 'a')] }, { boxes: [] }],
  ],
  [
    'Appen',
    csv(APPEN, [
      1,
      'w',
      json({ ableToAnnotate: true, annotation: [{ type: 'polygon', coordinates: corners }] }),
    ]),
    ['mask', OUTLINE],
  ],
  [
    'Zooniverse',
    csv(
      ZOONIVERSE,
      drawing('w', []),
      drawing('v', [{ x: 1, y: 2, width: 3, height: 4, tool: 0, tool_label: 'a' }]),
    ),
    ['boxes', { boxes: [] }, { boxes: [box(1, 2, 3, 4, 'a')] }],
  ],
  [
    'Zooniverse',
    csv(ZOONIVERSE, drawing('w', [{ tool: 0, closed: true, points: corners }])),
    ['mask', OUTLINE],
  ],
  [
    'Zooniverse',
    csv(ZOONIVERSE, drawing('w', ['a', 'b']), drawing('v', [])),
    ['labels', { labels: ['a', 'b'] }, { labels: [] }],
  ],
])('%s (%#)', async (_, text, expected) => {
  expect(await answersIn(text)).toEqual(expected);
});

test("Zooniverse's lines are not taken for the corners of boxes", async () => {
  const text = csv(ZOONIVERSE, drawing('w', [{ x1: 1, y1: 2, x2: 3, y2: 4, tool: 0 }]));
  expect((await refusal(text)).message).toContain('points, lines');
});

test.each([
  ['Google Forms', ['Timestamp', 'Name'], (at) => [`2024/03/01 9:0${at}:00`, `p${at}`], ', '],
  ['Qualtrics', ['StartDate', 'ResponseId'], (at) => [`2024-03-01 09:0${at}:00`, `R_${at}`], ','],
])('the check boxes of %s', async (_, names, start, mark) => {
  const rows = [
    [['a', 'b'], ['b']],
    [['a'], ['b', 'c']],
    [['a', 'b'], ['c']],
  ];
  const text = csv(
    [...names, 'Q1', 'Q2'],
    ...rows.map((row, at) => [...start(at), ...row.map((list) => list.join(mark))]),
  );
  expect(await answersIn(text)).toEqual(['labels', ...rows.flat().map((labels) => ({ labels }))]);
});
