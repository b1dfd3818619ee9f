import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { LIMITS } from '../../src/messages/limits.js';
import { checkChunk } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { COLUMN_NAMES } from '../../src/formats/layouts/column-names.js';
import { MESSAGE_TYPES, schemaText } from '../../src/formats/schemas.js';
import { read } from '../formats/read.js';
import { lacks } from '../support/needs.js';
import { runPython } from '../support/python.js';
import { code, expectReference, table } from '../support/reference.js';

const LIMIT_MEANINGS = {
  messageBytes: 'Bytes in a message, after decompression',
  chunkItems: 'Items in each list of a chunk',
  nesting: 'Levels of nesting',
  idBytes: "Bytes in a task's or a worker's id",
  nameBytes: 'Bytes in the name of a project, class, segment, group or model',
  classes: 'Classes in a project',
  manyClasses: 'Classes in a project that has `confusion: mistakes`',
  value: 'The magnitude of a number that is given as an answer',
  tags: 'Tags in an answer, and tokens in a task',
  spans: 'Spans in an answer',
  text: 'Characters in an answer, as UTF-16 counts them',
  boxes: 'Boxes in an answer',
  points: "Points in an answer's polygons",
  coordinate: "The magnitude of a coordinate, or of a span's end",
  taskText: "Characters in a task's text, or in its tokens",
  features: "Numbers in a task's `features`",
  feature: 'The magnitude of each of those',
  links: 'Tasks that one task names in `links`',
  constraints: 'Rules in the setting `constraints`',
  windowBytes: 'Bytes of large answers in the window. Past this, the oldest tasks leave it.',
  workers: 'Workers in a project',
  items: 'Items that a project ranks',
  projects: 'Projects in one store, which on Kafka is one partition',
  segments: 'Segments in a project',
  models: 'Models that a project grades',
  audits: 'Audited tasks that a project holds. Past this, the oldest leave.',
  predictions: 'Predicted tasks that a project holds. Past this, the oldest leave.',
};

const examples = (page, language) =>
  [...readFileSync(join(root, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);

function typeOf(type) {
  if (type === 'Answer') return 'objects';
  if (typeof type === 'string') return type;
  if (Array.isArray(type)) return type.map(typeOf).reverse().join(' or ');
  if (type.type === 'array') return `list of ${typeOf(type.items)}`;
  if (type.type === 'map') return `map of ${typeOf(type.values)}`;
  if (type.type === 'record')
    return type.fields.length > 4 ? 'objects' : code(`{${type.fields.map(({ name }) => name).join(', ')}}`);
  return type.type;
}

/** Any field of a chunk may be left out, so its null says nothing. */
function fieldsOf({ fields }, isInput = false) {
  const shown = (type) => typeOf(isInput && Array.isArray(type) ? type[1] : type);
  return table(
    ['field', 'type', 'meaning'],
    fields.map(({ name, type, doc }) => [code(name), shown(type), doc ?? '']),
  );
}

test('docs/messages.md has every field and limit', () => {
  const { chunk, ...records } = Object.fromEntries(
    MESSAGE_TYPES.map((type) => [type, JSON.parse(schemaText(type))]),
  );
  const itemOf = (list) => chunk.fields.find(({ name }) => name === list).type[1].items;
  expect(Object.keys(LIMIT_MEANINGS)).toEqual(Object.keys(LIMITS));
  return expectReference('docs/messages.md', {
    chunk: fieldsOf(chunk, true),
    votes: fieldsOf(itemOf('votes'), true),
    tasks: fieldsOf(itemOf('tasks'), true),
    workers: fieldsOf(itemOf('workers'), true),
    ...Object.fromEntries(Object.entries(records).map(([type, schema]) => [type, fieldsOf(schema)])),
    limits: table(
      ['what', 'at most'],
      Object.entries(LIMITS).map(([name, most]) => [
        LIMIT_MEANINGS[name],
        most > 1e15 ? `10^${Math.round(Math.log10(most))}` : most.toLocaleString('en'),
      ]),
    ),
  });
});

test('its chunk is valid', () => {
  const { chunk, rejected } = checkChunk(JSON.parse(examples('docs/messages.md', 'json')[0]));
  expect([chunk.votes.length, rejected]).toEqual([4, []]);
});

test.skipIf(lacks('python'))('its Python writes a chunk', async () => {
  const hex = await runPython(['-c', examples('docs/messages.md', 'python')[0]], { cwd: root });
  expect((await new Decoder().chunk(Buffer.from(hex.trim(), 'hex'))).chunk.votes).toHaveLength(1);
});

test('docs/files.md has the names of the columns', () => {
  const { truth, prediction, model } = COLUMN_NAMES;
  const ofVotes = Object.entries(COLUMN_NAMES).filter(
    ([role]) => !/truth|prediction|model|listedWorker|kind|group/i.test(role),
  );
  const rows = ofVotes.map(([role, ranks]) => [
    role,
    ranks.map((names) => names.map(code).join(', ')).join('; '),
  ]);
  const others = table(
    ['column', 'names'],
    [
      ['known answer', `${truth[0].map(code).join(', ')}; then those of a label`],
      ['prediction', `${prediction[0].map(code).join(', ')}; then those of a label`],
      ['model', model.flat().map(code).join(', ')],
    ],
  );
  return expectReference('docs/files.md', { columns: table(['column', 'names'], rows), answers: others });
});

test('the tables of docs/layouts.md are read with no flag', async () => {
  const results = await Promise.all(examples('docs/layouts.md', 'csv').map((text) => read(text)));
  expect(results.map(({ votes }) => votes.length)).toEqual([4, 2]);
});
