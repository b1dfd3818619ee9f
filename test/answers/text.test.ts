import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { editsBetween, tableOf } from '../../src/answers/text/align.js';
import { textLoss } from '../../src/answers/text/learning.js';
import { chanceOfRight } from '../../src/answers/text/reading.js';
import { textTrial } from '../../src/evaluation/answers/text.js';
import { Aggregator } from '../../src/library.js';
import { LIMITS } from '../../src/messages/limits.js';
import { Random } from '../../src/model/random.js';
import { nonFinite, range, sum } from '../engine/support.js';
import { lacks } from '../support/needs.js';
import { expectGradient, tableIn } from './values.js';

const [WER] = textTrial.measures;
const project = () => new Aggregator({ settings: { answer: 'text' } });

function labelOf(...texts: string[]) {
  const aggregator = project();
  const { rejected } = aggregator.push({ votes: texts.map((text, worker) => ({ task: 't', worker, text })) });
  expect(rejected).toEqual([]);
  return aggregator.label('t')!;
}

describe('the text', () => {
  test.each([
    {
      name: 'is right though every answer is wrong, and has their case and punctuation',
      texts: [
        'Hello, Ann. The cat sat on a hat.',
        'hello ann the bat sat on a mat',
        'Hello, Ann. The cat sat a mat.',
      ],
      wanted: 'Hello, Ann. The cat sat on a mat.',
    },
    {
      name: 'takes the tidier of two spellings',
      texts: ['IT IS LATE', 'It is late.'],
      wanted: 'It is late.',
    },
    {
      name: 'is Chinese',
      texts: ['今天天汽很好。', '今天天气很号。', '今天天气很好吗。'],
      wanted: '今天天气很好。',
    },
    {
      name: 'is Japanese',
      texts: ['コーヒーを飲みます', 'コーヒを飲みます。', 'コーヒーが飲みます。'],
      wanted: 'コーヒーを飲みます。',
    },
    { name: 'is Thai', texts: ['ฉันชอบกินขาว', 'ฉันชอบกนข้าว', 'ฉนชอบกินข้าว'], wanted: 'ฉันชอบกินข้าว' },
    {
      name: 'mixes scripts',
      texts: ['我用iPhone 15拍照', '我用iphone 16拍照', '我有iPhone 15拍照'],
      wanted: '我用iPhone 15拍照',
    },
    {
      name: 'tells amounts apart',
      texts: ['owes $35', 'owes $3.5', 'owes -3.5', 'owes $3.5'],
      wanted: 'owes $3.5',
    },
    {
      name: 'is not fooled by a form of Unicode',
      texts: ['café l’été', 'café l’été', "cafe\u0301 l'été", 'cave lot', 'cave lot'],
      wanted: 'café l’été',
    },
    { name: 'is empty when most heard nothing', texts: ['', 'uh', ' '], wanted: '' },
    { name: 'keeps what one of two left out', texts: ['', 'a faint word'], wanted: 'a faint word' },
    {
      name: 'is a lone answer as it was written',
      texts: ['"Stop!" she said.\nHe did 👍'],
      wanted: '"Stop!" she said.\nHe did 👍',
    },
  ])('$name', ({ texts, wanted }) => {
    const { text, label } = labelOf(...texts);
    expect([text!.normalize(), label]).toEqual([wanted, text]);
    expect(labelOf(...texts.toReversed()).text).toBe(text);
  });

  test('has only pairs of words that some answer has', () => {
    const sentence = fc.array(fc.constantFrom(...'abcde'), { maxLength: 9 });
    const pairsOf = (words: string[]) => [...words, '$'].map((word, at) => (words[at - 1] ?? '^') + word);
    fc.assert(
      fc.property(fc.array(sentence, { minLength: 1, maxLength: 6 }), (answers) => {
        const words = labelOf(...answers.map((answer) => answer.join(' '))).text!.match(/\S/g) ?? [];
        expect(answers.flatMap(pairsOf)).toEqual(expect.arrayContaining(pairsOf(words)));
      }),
      { seed: 1 },
    );
  });

  test('names its doubtful words by code point, each with the other reading', () => {
    const { text, doubtfulWords } = labelOf('👍 we saw the red fox', '👍 we saw the bed fox run');
    const shown = doubtfulWords!.map(({ start, end, other }) => [
      [...text!].slice(start, end).join(''),
      other,
    ]);
    expect(shown).toEqual([expect.arrayContaining(['red', 'bed']), ['run', '']]);
    expect(labelOf('we saw it', 'We saw it.', 'we saw it').doubtfulWords).toEqual([]);
  });

  test('of answers at the size limit is nearly all right, and fits in a record', () => {
    const random = new Random(1);
    const truth = range(LIMITS.text).map(() => String.fromCharCode(0x4e00 + random.below(3000)));
    const copy = () =>
      truth.map((character) => (random.next() > 0.04 ? character : random.next() < 0.5 ? '' : '〇'));
    // One worker missed a long passage.
    const label = labelOf(
      copy().join(''),
      copy().join(''),
      copy().toSpliced(9000, 3000).join(''),
      copy().join(''),
    );
    const codesOf = (text: string) => Int32Array.from(text, (character) => character.charCodeAt(0));
    expect(editsBetween(codesOf(label.text!), codesOf(truth.join('')))).toBeLessThan(0.006 * LIMITS.text);
    expect(Buffer.byteLength(JSON.stringify(label))).toBeLessThan(900_000);
  });
});

describe('alignment', () => {
  const words = (maxLength: number) => fc.int32Array({ min: 1, max: 4, maxLength, size: 'max' });

  test('keeps every word of every row, in order, however unlike their lengths', () => {
    fc.assert(
      fc.property(fc.array(words(300), { minLength: 1, maxLength: 4 }), (texts) => {
        const { cells, width } = tableOf(texts);
        texts.forEach((text, row) =>
          expect(cells.filter((word, at) => at % width === row && word !== 0)).toEqual(text),
        );
      }),
      { seed: 1 },
    );
  });

  test("counts Levenshtein's edits", () => {
    fc.assert(
      fc.property(words(40), words(120), (one, other) => {
        const [truth, found] = [one, other].map((text) => ({ text: text.join(' ') }));
        expect(editsBetween(one, other)).toBeCloseTo(WER.of([{ truth, found }]) * Math.max(1, one.length));
      }),
      { seed: 1 },
    );
  });
});

describe('workers', () => {
  const random = new Random(2);
  const skills = [0.97, 0.95, 0.9, 0.8, 0.7];
  const typists = skills.map((skill) => textTrial.worker(skill, random));
  const truths = range(200).map(() => textTrial.task(random).truth);
  const votes = truths.flatMap((truth, task) =>
    typists.map((type, worker) => ({ task, worker, ...type(truth, random) })),
  );

  test('have their rates of error measured, and those who say nothing or everything are named', () => {
    const aggregator = project();
    const others = truths.flatMap(({ text }, task) => [
      { task, worker: 'silent', text: '' },
      { task, worker: 'flood', text: [text, ...range(9).map((at) => truths[at].text)].join(' ') },
    ]);
    aggregator.push({ votes: [...votes, ...others].sort((a, b) => a.task - b.task), flush: true });
    expect(skills.map((_, worker) => aggregator.worker(worker)!.errorRate)).toEqual(
      skills.map((skill) => expect.closeTo(1 - skill, 1)),
    );
    expect(aggregator.worker('silent')).toMatchObject({ status: 'spammer', errorRate: 1 });
    expect(aggregator.worker('flood')!.accuracy).toBeLessThan(0.2);
    expect(
      [...aggregator.alerts()].flatMap(({ workers }) => workers).filter((worker) => /\d/.test(worker)),
    ).toEqual([]);
  });

  test('who are known to be good outvote two who are not', () => {
    const aggregator = project();
    const say = (worker: number, text: string) => ({ task: 'new', worker, text });
    aggregator.push({ votes: [...votes, say(0, 'a ship'), say(3, 'a sheep'), say(4, 'a sheep')] });
    expect(aggregator.label('new')!.text).toBe('a ship');
  });

  test('may abstain, and gold is published as it was written', () => {
    const aggregator = project();
    const { rejected } = aggregator.push({
      votes: [
        { task: 'g', worker: 'a', text: 'one two three for' },
        { task: 'g', worker: 'b', abstain: true },
        { task: 'none', worker: 'b', abstain: true },
        { task: 'g', worker: 'c', value: 4 },
      ],
      gold: [{ task: 'g', text: 'One, two, three, four!' }],
      flush: true,
    });
    expect(rejected).toMatchObject([{ index: 3, message: expect.stringContaining('text is missing') }]);
    expect(aggregator.label('g')).toMatchObject({ text: 'One, two, three, four!', confidence: 1 });
    expect(aggregator.worker('a')).toMatchObject({ errorRate: 0.25, goldAccuracy: 0.75 });
    expect(nonFinite([[...aggregator.labels()], [...aggregator.workers()], aggregator.report()])).toEqual([]);
  });
});

test('the chance that one word is right is 1 less its expected mistakes', () => {
  expect([chanceOfRight(1, 0.3), chanceOfRight(50_000, 500), chanceOfRight(50_000, 20_000)]).toEqual(
    [0.7, 1, 0].map((chance) => expect.closeTo(chance, 2)),
  );
});

test('the gradient is that of the loss', () => expectGradient(textLoss, [-1.2, 0.4], [3, 20, 2.5, 7]));

describe.skipIf(lacks('datasets'))('on real crowds', () => {
  test.each([
    { name: 'crowdspeech_test_clean', most: 0.069 },
    { name: 'crowdwsa_j1', most: 0.607 },
    // That of the most central answer.
    { name: 'crowdwsa_t1', most: 0.523 },
  ])('$name has a word error rate under $most, an honest confidence and no alerts', ({ name, most }) => {
    const aggregator = project();
    const votes = tableIn(`text/${name}`, 'votes.csv').map(([task, worker, text]) => ({
      task,
      worker,
      text,
    }));
    aggregator.push({ votes, flush: true });
    const cases = tableIn(`text/${name}`, 'truth.csv').map(([task, text]) => ({
      truth: { text },
      found: aggregator.label(task)!,
    }));
    expect(WER.of(cases)).toBeLessThan(most);
    const excess = sum(cases.map((one) => one.found.confidence - Number(WER.of([one]) <= 0.1)));
    expect(Math.abs(excess / cases.length)).toBeLessThan(0.06);
    expect([...aggregator.alerts()]).toEqual([]);
  });
});
