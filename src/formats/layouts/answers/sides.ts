// What files call the two sides of a comparison, and how they say which won.
import type { Fields } from '../../checks/field.js';
import { hashOf } from '../../reading/column-builder.js';
import { shareOf } from '../../counting.js';
import { withoutPointZero } from '../cells.js';
import { bareName } from '../column-names.js';
import type { Header } from '../header.js';

const THINGS = 'model|system|item|option|candidate|player|image|text|response|answer|output|doc|id';
/** Names come before contents: beside `model_a`, `response_a` is what that model wrote. */
const SIDES = [
  [/^left(id|item|model)?$/, /^right(id|item|model)?$/],
  ...THINGS.split('|').flatMap((thing) =>
    ['ab', '12'].map((marks) => [...marks].map((mark) => new RegExp(`^${thing}${mark}(id|name)?$`))),
  ),
  [/^left|left$/, /^right|right$/],
  [/^a$/, /^b$/],
  [/^first$/, /^second$/],
];
const side = (words: string): RegExp =>
  new RegExp(`^(${THINGS}|assistant)?(${words})(isbetter|better|wins|won)?$`);
export const [LEFT, RIGHT] = [side('left|a|first'), side('right|b|second')];
export const EVEN = /^(tie|tied|draw|equal|same|both|neither|nopreference)(bothbad|bothgood|bad|good)?$/;

/** Beside two texts, a label may as well say whether they mean the same. */
export function choosesSides(header: Header, sides: number[], winner: number): boolean {
  const names = sides.map((column) => header.names[column]);
  const items = new Set(sides.flatMap((column) => header.examples(column)));
  const winners = header.examples(winner);
  const isChoice = (word: string): boolean => items.has(word) || placeOf(word, word, [], names) !== undefined;
  return shareOf(winners, isChoice) >= 0.9;
}

export function sideColumns(header: Header): number[] | undefined {
  return sidesAmong(header.columns.map((column) => header.names[column]))?.map((name) =>
    header.names.indexOf(name),
  );
}

/** The two names that hold the items of a comparison. */
export function sidesAmong(names: string[]): string[] | undefined {
  const bare = names.map(bareName);
  const places = SIDES.map((patterns) =>
    patterns.map((pattern) => bare.findIndex((name) => pattern.test(name))),
  );
  const both = places.find((two) => !two.includes(-1));
  // With a third, they are the options of a question.
  const third = both && bare[both[1]].replace(/b$/, 'c').replace(/2$/, '3');
  return both && (third === bare[both[1]] || !bare.includes(third!))
    ? both.map((place) => names[place])
    : undefined;
}

export function withSides(winner: unknown, loser: unknown): Fields {
  const sides = [winner, loser].sort();
  if (Math.imul(hashOf(JSON.stringify(sides)), 0x9e3779b1) < 0) sides.reverse();
  return { left: sides[0], right: sides[1], winner };
}

/** 0 for the left, 1 for the right and 2 for a tie. An item's own name comes before a word for a side. */
export function placeOf(item: unknown, word: unknown, sides: unknown[], names: string[]): number | undefined {
  const own = sides.includes(item)
    ? sides.indexOf(item)
    : sides.map(withoutPointZero).indexOf(withoutPointZero(item));
  if (own >= 0) return own;
  // Among items that are letters or numbers, another letter or number is a slip, and no side.
  const isLikeItems = [/^[a-h]$/i, /^\d+$/].some((form) =>
    [item, ...sides].every((name) => form.test(String(name))),
  );
  if (isLikeItems && word === item && sides.length > 0) return undefined;
  const bare = bareName(String(word));
  const places = [
    names.map(bareName).findIndex((name) => name === bare || (/^[12]$/.test(bare) && name.endsWith(bare))),
    [LEFT, RIGHT, EVEN].findIndex((pattern) => pattern.test(bare)),
  ];
  return places.find((place) => place >= 0);
}
