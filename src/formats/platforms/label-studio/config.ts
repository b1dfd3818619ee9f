import type { AnswerName } from '../../../messages/answers.js';

const TAG = /<(\w+)((?:\s+[\w-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*\/?>/g;
const ATTRIBUTE = /([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

/** By control tag. Where a project has several, the first of these is read, as in an export. */
const KINDS = new Map<string, AnswerName>([
  ['choices', 'class'],
  ['rating', 'class'],
  ['pairwise', 'class'],
  ['taxonomy', 'class'],
  ['rectanglelabels', 'boxes'],
  ['rectangle', 'boxes'],
  ['polygonlabels', 'mask'],
  ['polygon', 'mask'],
  ['labels', 'spans'],
  ['ranker', 'pair'],
  ['number', 'number'],
  ['textarea', 'text'],
]);

/** The kind of answer that a project's labelling interface asks for, in the tag named `question` if there is one. */
export function kindOfInterface(config: string, question: string | undefined): AnswerName | undefined {
  const tags = Array.from(withoutComments(config).matchAll(TAG), ([, type, rest]) => {
    const pairs = Array.from(
      rest.matchAll(ATTRIBUTE),
      ([, name, double, single]) => [name.toLowerCase(), double ?? single] as const,
    );
    return { type: type.toLowerCase(), attributes: new Map(pairs) };
  }).filter(({ type, attributes }) => KINDS.has(type) && attributes.get('perregion') !== 'true');
  const order = [...KINDS.keys()];
  tags.sort((one, other) => order.indexOf(one.type) - order.indexOf(other.type));
  const tag = tags.find(({ attributes }) => question === undefined || attributes.get('name') === question);
  if (tag?.type === 'choices' && tag.attributes.get('choice') === 'multiple') return 'labels';
  // Labels name the class of whatever is drawn on their object.
  const drawing = tags.find(
    ({ type, attributes }) =>
      /^(rectangle|polygon)$/.test(type) && attributes.get('toname') === tag?.attributes.get('toname'),
  );
  return tag && KINDS.get(tag.type === 'labels' && drawing ? drawing.type : tag.type);
}

function withoutComments(xml: string): string {
  const [first, ...rest] = xml.split('<!--');
  return first + rest.map((part) => (part.includes('-->') ? part.slice(part.indexOf('-->')) : '')).join('');
}
