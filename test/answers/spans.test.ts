import { describe, expect, test } from 'vitest';
import { spansTrial } from '../../src/evaluation/answers/spans.js';
import { Aggregator } from '../../src/library.js';
import type { AnswerFields, Span } from '../../src/messages/answers.js';
import type { TaskItem, Vote } from '../../src/messages/chunk.js';
import { LIMITS } from '../../src/messages/limits.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import { Job, nonFinite, range } from '../engine/support.js';
import { runBila } from '../support/cli.js';
import { datasetPath } from '../support/datasets.js';
import { lacks } from '../support/needs.js';
import { crowdOf, rowsOf } from './marking.js';

function run(votes: Vote[], tasks: TaskItem[] = [], settings: SettingsInput = {}): Aggregator {
  const aggregator = new Aggregator({ settings: { answer: 'spans', ...settings } });
  expect(aggregator.push({ tasks, votes, flush: true }).rejected).toEqual([]);
  return aggregator;
}

const tagged = (task: string, ...answers: string[]) =>
  answers.map((tags, at) => ({ task, worker: `w${at}`, tags: tags.split(' ') }));
/** `a:0-5 b:2-4` is two spans. */
const spansIn = (text: string): Span[] =>
  [...text.matchAll(/(\w+):(\d+)-(\d+)/g)].map(([, label, start, end]) => ({
    start: Number(start),
    end: Number(end),
    label,
  }));
const marked = (task: string, ...answers: string[]) =>
  answers.map((text, at) => ({ task, worker: `w${at}`, spans: spansIn(text) }));
const f1Of = (tasks: { task: string; truth: AnswerFields }[], aggregator: Aggregator) =>
  spansTrial.measures[0].of(tasks.map(({ task, truth }) => ({ truth, found: aggregator.label(task) })));

test.each([
  ['an I after an O begins a span', ['O I-a I-a I-b', 'O B-a I-a B-b'], 'O B-a I-a B-b'],
  ['neighbours of one class stay apart', ['B-a B-a O', 'B-a B-a O', 'B-a I-a O'], 'B-a B-a O'],
  ['bare tags stay bare', ['O B I', 'O B I', 'O O O'], 'O B I'],
  ['a span that one of four gave is left out', ['B-a O O', 'O O O', 'O O O', 'O O O'], 'O O O'],
  ['a span whose class is in doubt is kept', ['O B-a', 'O B-b', 'O B-c', 'O B-a', 'O B-d'], 'O B-a'],
  ['a lone vote stands', [`B-a${' I-a'.repeat(80)} O`], `B-a${' I-a'.repeat(80)} O`],
])('%s', (_, answers, label) => {
  expect(run(tagged('t', ...answers)).label('t')).toMatchObject({ label, tags: label.split(' ') });
});

test('spans of characters need no text, and each has a confidence', () => {
  const far = 'b:999999000-1000000000';
  const record = run(marked('t', `a:0-5 ${far}`, `a:0-5 ${far}`, 'a:0-5 a:70-90', 'a:0-5')).label('t')!;
  expect(JSON.parse(record.label)).toEqual(spansIn(`a:0-5 ${far}`));
  expect(record.tags).toBeUndefined();
  expect(record.spans![0].confidence).toBeGreaterThan(record.spans![1].confidence);
});

test.each([
  ['nested', ['org:0-20 loc:14-20', 'org:0-20 loc:14-20', 'loc:14-20', 'org:0-20'], 'org:0-20 loc:14-20'],
  ['crossing, of one class', ['a:0-10 a:5-30', 'a:5-30 a:0-10'], 'a:0-10 a:5-30'],
  ['of two classes in one place', ['a:3-9 b:3-9', 'b:3-9 a:3-9', 'a:3-9'], 'a:3-9 b:3-9'],
])('spans that are %s are all kept', (_, answers, label) => {
  expect(JSON.parse(run(marked('t', ...answers)).label('t')!.label)).toEqual(spansIn(label));
});

test('an answer that does not fit its task is refused alone, and says why', () => {
  const tasks = [
    { task: 'words', tokens: ['a', 'b'] },
    { task: 'text', text: '😀 ok' },
  ];
  const aggregator = run([...tagged('tags', 'O B-a O'), ...marked('characters', '')], tasks);
  const votes = [
    ...tagged('words', 'O O O'),
    ...tagged('tags', 'O O'),
    ...marked('tags', 'a:0-2'),
    ...tagged('characters', 'O'),
    ...marked('text', 'a:2-5'),
    ...marked(
      'deep',
      range(17)
        .map((at) => `a:${at}-40`)
        .join(' '),
    ),
    ...tagged('long', `B-${'x'.repeat(200)} `.repeat(3000).trim()),
    { task: 'other', label: 'a' },
    ...marked('text', 'a:2-4'),
  ].map((vote) => ({ ...vote, worker: 'late' }));
  const outcome = aggregator.push({ votes });
  expect(outcome.rejected.map(({ message }) => message)).toEqual([
    'the answer has 3 tags, and the task has 2 tokens',
    "the answer has 2 tags, and the task's other answers have 3",
    "the answer has spans of characters, and the task's others are tags",
    "the answer has tags, and the task's others are spans of characters",
    "span 1 ends at 5, and the task's text has 4 characters",
    "more than 16 of the answer's spans cover one character",
    expect.stringMatching(/more than 700000 bytes/),
    expect.stringMatching(/neither tags nor spans/),
  ]);
  expect(aggregator.label('text')!.spans).toMatchObject(spansIn('a:2-4'));
});

test('tokens that come late decide which votes fit', () => {
  const aggregator = run(tagged('t', 'B-a O'));
  aggregator.push({
    tasks: [{ task: 't', tokens: ['x', 'y', 'z'] }],
    votes: [{ task: 't', worker: 'v', tags: ['O', 'O', 'B-a'] }],
  });
  expect(aggregator.label('t')!.label).toBe('O O B-a');
});

test('costs lower the bar for a class that is dear to miss', () => {
  const votes = tagged('t', 'O B-name O', 'O O O', 'O O O', 'O O O');
  const labels = [{}, { name: { other: 20 } }].map((costs) => run(votes, [], { costs }).label('t')!.label);
  expect(labels).toEqual(['O O O', 'O B-name O']);
});

test('precision and recall are told apart, and neither silence nor marking everything passes as good', () => {
  const random = new Random(4);
  const { tasks, votes } = crowdOf(spansTrial, 250, {
    misses({ tags }) {
      let isSeen = true;
      return {
        tags: tags!.map((tag) => {
          if (tag[0] === 'B') isSeen = random.next() < 0.5;
          return isSeen ? tag : 'O';
        }),
      };
    },
    silent: ({ tags }) => ({ tags: tags!.map(() => 'O') }),
    whole: ({ tags }) => ({ tags: tags!.map(() => 'I-person') }),
    each: ({ tags }) => ({ tags: tags!.map(() => 'B-person') }),
  });
  const aggregator = run(votes);
  const spansOf = (answers: AnswerFields[]) =>
    answers.flatMap(({ tags }) => tags!.filter((tag) => tag[0] === 'B')).length;
  const recall =
    spansOf(votes.filter(({ worker }) => worker === 'misses')) / spansOf(tasks.map(({ truth }) => truth));
  expect(aggregator.worker('misses')).toMatchObject({
    precision: expect.closeTo(1, 1),
    recall: expect.closeTo(recall, 1),
    status: 'ok',
  });
  expect([...aggregator.alerts()].map(({ kind, workers }) => `${kind} ${workers}`).sort()).toEqual([
    'spammer each',
    'spammer silent',
    'spammer whole',
  ]);
});

test('words help, and what is learnt of them is bounded, restores identically, and is written only when it changes', () => {
  const { tasks, votes } = crowdOf(spansTrial, 300);
  const contents = tasks.map(({ task, content }) => ({ task, ...content }));
  const [steady, restarted] = [false, true].map((restarts) => {
    const job = new Job({ answer: 'spans' });
    job.push({ tasks: contents });
    for (let from = 0; from < votes.length; from += 200) {
      job.push({ votes: votes.slice(from, from + 200) });
      if (restarts) job.restart();
    }
    job.push({ flush: true });
    return job;
  });
  expect(f1Of(tasks, steady.engine)).toBeGreaterThan(f1Of(tasks, run(votes)) + 0.02);
  expect([restarted.records, restarted.state()]).toEqual([steady.records, steady.state()]);
  expect(Math.max(...Object.values(steady.state()).map((hex) => hex.length / 2))).toBeLessThan(300_000);
  const { written } = steady.store;
  steady.push({ tasks: [{ task: 'new', text: 'Nothing is learnt from this.' }] });
  steady.state();
  expect(steady.store.written - written).toBeLessThan(5000);
});

test.each([1, 1000, 1e6])('voters who never share an edge are reconciled, in units of %d', (unit) => {
  const random = new Random(6);
  const truths = range(60).map(() => [100 + random.below(50), 300 + random.below(50)]);
  const near = (edge: number) => Math.round(unit * (edge + 8 * random.normal()));
  const aggregator = run(
    truths.flatMap(([start, end], task) =>
      marked(`t${task}`, ...range(4).map(() => `a:${near(start)}-${near(end)}`)),
    ),
  );
  truths.forEach(([start, end], task) => {
    const { spans } = aggregator.label(`t${task}`)!;
    expect(spans).toHaveLength(1);
    expect(Math.abs(spans![0].start / unit - start) + Math.abs(spans![0].end / unit - end)).toBeLessThan(40);
  });
  expect(aggregator.worker('w0')!.precision).toBeGreaterThan(0.9);
});

test('whatever the answers, a label is well-formed and its figures are finite', () => {
  const random = new Random(8);
  const anySpans = () =>
    range(random.below(7)).map(() => {
      const start = random.below(60);
      return {
        start,
        end: start + 1 + random.below(random.next() < 0.5 ? 4 : 50),
        label: 'abcdefgh'[random.below(8)],
      };
    });
  const votes = range(60).flatMap((task) =>
    range(1 + random.below(task % 20 === 0 ? 70 : 6)).map((worker) => ({
      task: `t${task}`,
      worker: `w${worker}`,
      spans: anySpans(),
    })),
  );
  const job = new Job({ answer: 'spans' });
  const tasks = range(30).map((task) => ({ task: `t${task}`, text: '東京 to Oslo,  9 😀 '.repeat(7) }));
  const gold = range(5).map((task) => ({ task: `t${7 * task}`, spans: anySpans() }));
  expect(job.push({ tasks, gold, votes, flush: true }).rejected).toEqual([]);
  expect(nonFinite([job.records, job.losses, job.engine.report()])).toEqual([]);
  const spans = [...job.engine.labels()].flatMap((label) => label.spans!);
  expect(spans.length).toBeGreaterThan(20);
  expect(
    spans.filter(({ start, end, confidence }) => !(start < end && confidence >= 0 && confidence <= 1)),
  ).toEqual([]);
});

test('answers at the limits of size are aggregated', () => {
  const tags = range(LIMITS.tags).map((at) => ['O', 'O', 'B-a', 'I-a'][at % 10] ?? 'O');
  const spans = range(LIMITS.spans).map((at) => ({
    start: 5e5 * at,
    end: 5e5 * at + 9,
    label: `c${at % 300}`,
  }));
  const aggregator = run(
    range(2).flatMap((at) => [
      { task: 'tags', worker: `w${at}`, tags },
      { task: 'spans', worker: `w${at}`, spans },
    ]),
  );
  expect(aggregator.label('tags')!.tags).toEqual(tags);
  expect(JSON.parse(aggregator.label('spans')!.label)).toEqual(spans);
  for (const label of aggregator.labels()) expect(JSON.stringify(label).length).toBeLessThan(900_000);
});

describe.skipIf(lacks('datasets'))('on real crowds', () => {
  test.each([
    ['conll_ner', 'with', 0.755],
    ['pico', 'without', 0.535],
  ])('%s %s its words reaches a strict F1 of %d', async (name, words, floor) => {
    const [votes, tasks] = ['votes.csv', 'tasks.csv'].map((file) => datasetPath('spans', name, file));
    const { stdout } = await runBila(['aggregate', votes, ...(words === 'with' ? ['--tasks', tasks] : [])]);
    const found = new Map(stdout.split('\n').map((line) => line.split(',', 2) as [string, string]));
    // The defaults were chosen on the half that this leaves out.
    const cases = rowsOf(`spans/${name}`, 'truth.csv')
      .filter(([task]) => !task.startsWith('val-'))
      .map(([task, tags]) => ({
        truth: { tags: tags.split(' ') },
        found: { tags: found.get(task)?.split(' ') },
      }));
    expect(spansTrial.measures[0].of(cases)).toBeGreaterThanOrEqual(floor);
  });
});
