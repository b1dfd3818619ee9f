import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { InputError } from '../../src/messages/errors.js';
import { parsePlant, PLANTS } from '../../src/evaluation/simulation/plant.js';

it.each([
  ['random', { kind: 'random', count: 1 }],
  ['ring', { kind: 'ring', count: 3 }],
  [
    'swapper=4,accuracy=0.7..0.9,activity=2',
    { kind: 'swapper', count: 4, accuracy: [0.7, 0.9], activity: 2 },
  ],
  ['honest=2,accuracy=.8', { kind: 'honest', count: 2, accuracy: [0.8, 0.8] }],
  ['turning', { kind: 'turning', count: 1, from: 500 }],
  ['turning,from=0,until=9', { kind: 'turning', count: 1, from: 0, until: 9 }],
  ['confident,calibrated=false', { kind: 'confident', count: 1, calibrated: false }],
])('reads %s', (text, group) => {
  expect(parsePlant(text, 500)).toEqual(group);
});

it.each([
  ['spammer', /the kinds are honest, random/],
  ['constructor', /the kinds are/],
  ['random=many', /count: expected a number/],
  ['random=', /count/],
  ['ring,cpy=1', /takes copy, sharedAccuracy, accuracy, activity, not "cpy"/],
  ['honest,accuracy=80', /accuracy: .*<=1/],
  ['honest,accuracy', /accuracy/],
  ['honest,accuracy=0.9..0.6', /the low end comes first/],
  ['turning,until=300', /until must be above from, which is 500/],
])('refuses %s', (text, message) => {
  expect(() => parsePlant(text, 500)).toThrow(message);
  expect(() => parsePlant(text, 500)).toThrow(InputError);
});

it('the docs list each kind with its options', () => {
  const page = readFileSync(new URL('../../docs/evaluation.md', import.meta.url), 'utf8');
  const rows = [...page.matchAll(/^\| `([a-z][a-z-]*)` +\|[^|]+\|([^|]*)\|$/gm)];
  expect(rows.map(([, kind, options]) => [kind, options.match(/\w+/g) ?? []])).toEqual(
    Object.entries(PLANTS).map(([kind, [, options]]) => [kind, Object.keys(options)]),
  );
});
