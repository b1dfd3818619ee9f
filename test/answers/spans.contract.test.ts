import type { Span } from '../../src/messages/answers.js';
import type { Random } from '../../src/model/random.js';
import { range } from '../engine/support.js';
import { contractSuite } from './contract.js';

const CLASSES = ['a', 'b', 'c'];
const TOKENS = 24;

/** At most one in each four tokens. */
function scattered(share: number, random: Random): Span[] {
  return range(TOKENS / 4).flatMap((part) => {
    const start = 4 * part + random.below(2);
    const span = { start, end: start + 1 + random.below(3), label: CLASSES[random.below(3)] };
    return random.next() < share ? [span] : [];
  });
}

function noisy(truth: Span[], random: Random): Span[] {
  const invented = scattered(0.01, random).filter((span) =>
    truth.every(({ start }) => start >> 2 !== span.start >> 2),
  );
  return [...truth.filter(() => random.next() < 0.88), ...invented];
}

function tagsOf(spans: Span[]): string[] {
  const tags = range(TOKENS).map(() => 'O');
  for (const { start, end, label } of spans) tags.fill(`I-${label}`, start, end)[start] = `B-${label}`;
  return tags;
}

const inCharacters = (spans: Span[]) =>
  spans.map(({ start, end, label }) => ({ start: 6 * start, end: 6 * end - 1, label }));

contractSuite<Span[]>('spans as tags', {
  settings: { answer: 'spans' },
  truth: (random) => scattered(0.35, random),
  noisy,
  fields: (spans) => ({ tags: tagsOf(spans) }),
  isRight: ({ label }, truth) => label === tagsOf(truth).join(' '),
});

contractSuite<Span[]>('spans of characters', {
  settings: { answer: 'spans' },
  truth: (random) => scattered(0.35, random),
  noisy,
  fields: (spans) => ({ spans: inCharacters(spans) }),
  isRight: ({ label }, truth) => label === JSON.stringify(inCharacters(truth)),
});
