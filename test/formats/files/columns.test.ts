import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Input } from '../../../src/formats/files/input.js';
import { saved } from '../read.js';

const rowsOf = ({ task, worker, label }) =>
  Array.from(task.codes, (code, row) => ({
    task: task.values[code],
    worker: worker.values[worker.codes[row]],
    label: label.values[label.codes[row]],
  }));

/** All that a caller can see. Each chunk's last vote is rejected, so that the summary shows its line. */
async function seen(path, options) {
  const input = new Input({ votes: [path] }, options);
  const chunks = [];
  let inColumns = 0;
  try {
    for await (const { columns, votes = rowsOf(columns), ...rest } of input.chunks()) {
      if (columns) inColumns++;
      chunks.push({ ...rest, votes });
      const index = votes.length - 1;
      if (!options.strict)
        input.reject([{ reason: 'limit', message: `no ${chunks.length % 5}`, list: 'votes', index }]);
    }
  } catch (error) {
    return { inColumns, result: { chunks, error: error.message } };
  }
  return { inColumns, result: { chunks, summary: input.summary() } };
}

const ODD = [
  ...[
    '',
    ' ',
    ' a',
    'a ',
    '\u00a0a',
    'a\u3000',
    '\ufeffa',
    '"a"',
    '"a\nb"',
    'a"b',
    'a,b',
    'a;b',
    'a b',
    'NA',
    'A',
  ],
  ...[
    '1',
    '1.0',
    '[1]',
    '[1;2]',
    'é',
    'e\u0301',
    '😀',
    '\ud800',
    'task',
    'label',
    'x'.repeat(90),
    '€'.repeat(90),
    'y'.repeat(2100),
  ],
];
const cell = (prefix, count) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.nat(count).map((number) => prefix + number) },
    { weight: 1, arbitrary: fc.constantFrom(...ODD) },
  );
const row = fc.oneof(
  { weight: 12, arbitrary: fc.tuple(cell('task-of-some-length-', 40), cell('w', 9), cell('c', 2)) },
  { weight: 1, arbitrary: fc.array(cell('x', 2), { maxLength: 5 }) },
  { weight: 1, arbitrary: fc.constant(['task', 'worker', 'label']) },
);
const files = fc.record({
  rows: fc.array(row, { maxLength: 40, size: 'max' }),
  order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
  separator: fc.constantFrom(',', ';', '\t'),
  ending: fc.constantFrom('\n', '\r\n'),
  title: fc.constantFrom('', '', 'A title\n', 'a,b,c\n'),
  encoding: fc.constantFrom('utf8', 'utf8', 'latin1', 'utf16le', 'gzip'),
  // So many clean rows put the end of the first block among the odd ones.
  filler: fc.constantFrom(0, 0, 0, 1300),
  options: fc.record(
    {
      chunkItems: fc.integer({ min: 7, max: 900 }),
      strict: fc.constantFrom(false, false, true),
      quotes: fc.boolean(),
      classes: fc.constant(['c0', 'c1', '1']),
      project: fc.constant('p'),
    },
    { requiredKeys: [] },
  ),
});

test('columns hold the same votes, lines and remarks as objects do', async () => {
  let inColumns = 0;
  const property = fc.asyncProperty(files, async (file) => {
    const filler = Array.from({ length: file.filler }, (_, at) => [`${at}`.padEnd(43, '_'), 'w0', 'c1']);
    const lines = [['task', 'worker', 'label'], ...filler, ...file.rows].map((cells) =>
      (cells.length === 3 ? file.order.map((at) => cells[at]) : cells).join(file.separator),
    );
    const text = file.title + lines.join(file.ending);
    const path = saved(file.encoding === 'gzip' ? gzipSync(text) : Buffer.from(text, file.encoding));
    const [fast, slow] = [
      await seen(path, { ...file.options, columns: true }),
      await seen(path, file.options),
    ];
    expect(JSON.stringify(fast.result)).toBe(JSON.stringify(slow.result));
    expect(slow.inColumns).toBe(0);
    inColumns += Math.min(1, fast.inColumns);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
  expect(inColumns).toBeGreaterThan(150);
});

test.each([
  ['note', (at) => ['', ' padded ', 'x'][at % 3], false],
  ['criterion', (at) => (at < 12_000 ? 'a' : 'b'), true],
])(
  'a column %s that is not used changes nothing, and is seen by the check to the end',
  async (name, cellOf, hasRepeats) => {
    const rows = Array.from({ length: 24_000 }, (_, at) => {
      const pair = hasRepeats ? at % 12_000 : at;
      return `t${pair >> 2},${cellOf(at)},w${pair % 4},c${at % 7}`;
    });
    const path = saved([`task,${name},worker,label`, ...rows].join('\n'));
    const [fast, slow] = [await seen(path, { columns: true }), await seen(path, {})];
    expect(fast.inColumns).toBeGreaterThan(3);
    expect(JSON.stringify(fast.result)).toBe(JSON.stringify(slow.result));
    expect(fast.result.error ?? '').toMatch(hasRepeats ? /differ in "criterion"/ : /^$/);
  },
);

test('a chunk has one entry for each task, worker and label', async () => {
  const input = new Input(
    { votes: [saved('task,worker,label\nt,a,x\nt,b,x\nu,a,y\nu,b,x\n')] },
    { columns: true },
  );
  const { columns } = (await input.chunks().next()).value;
  expect([columns.task.values, columns.worker.values, columns.label.values].join(' ')).toBe('t,u a,b x,y');
});

test.each([
  ['task,worker,label,segment\nt,a,x,de\n', {}],
  ['task,worker,label\nt,a,x\nt,b,-1\n', { abstain: ['-1'] }],
  ['{"task": "t", "worker": "a", "label": "x"}\n', {}],
])('votes that may have more to them stay objects (%#)', async (content, options) => {
  const path = saved(content);
  expect(await seen(path, { ...options, columns: true })).toEqual(await seen(path, options));
});
