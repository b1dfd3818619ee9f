import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { singleObjectHeader } from '../../src/formats/avro/framing.js';
import { compileSchema } from '../../src/formats/avro/schema.js';
import { Decoder } from '../../src/formats/decoder.js';
import { MESSAGE_TYPES, schemaText } from '../../src/formats/schemas.js';
import { VERSION } from '../../src/service/version.js';
import { pin } from './pin.js';

const folder = join(root, 'config/released');
for (const type of MESSAGE_TYPES) pin(join(folder, VERSION, `${type}.avsc`), schemaText(type));

/** Each field at any depth, with its default. To Avro, a renamed field that has one is compatible, and is lost. */
function fieldsOf(schema, path = ''): string[] {
  if (Array.isArray(schema)) return schema.flatMap((branch) => fieldsOf(branch, path));
  if (typeof schema !== 'object') return [];
  if (!schema.fields) return fieldsOf(schema.items ?? schema.values, path);
  return schema.fields.flatMap(({ name, type, default: usual }) => [
    `${path}${name} = ${JSON.stringify(usual)}`,
    ...fieldsOf(type, `${path}${name}.`),
  ]);
}

/** Throws unless each schema resolves the other's data, and the later one keeps every field. */
function checkEvolution(earlier: string, later: string): void {
  compileSchema(later).createResolver(compileSchema(earlier));
  compileSchema(earlier).createResolver(compileSchema(later));
  expect(fieldsOf(JSON.parse(later))).toEqual(expect.arrayContaining(fieldsOf(JSON.parse(earlier))));
}

describe.each(readdirSync(folder))('against release %s', (release) => {
  test.each(MESSAGE_TYPES)('the schema of a %s is fully compatible', (type) => {
    checkEvolution(readFileSync(join(folder, release, `${type}.avsc`), 'utf8'), schemaText(type));
  });
});

const chunk = schemaText('chunk');

/** The schema of a chunk, with the fields of its votes changed. */
function withVoteFields(change): string {
  const schema = JSON.parse(chunk);
  const vote = schema.fields.find(({ name }) => name === 'votes').type[1].items;
  vote.fields = change(vote.fields);
  return JSON.stringify(schema);
}

const altered = (name, change) => (fields) =>
  fields.map((field) => (field.name === name ? { ...field, ...change } : field));

test.each([
  ['a new field with no default', (fields) => [...fields, { name: 'pay', type: 'double' }]],
  ['a field that is dropped', (fields) => fields.filter(({ name }) => name !== 'segment')],
  ['a field that is renamed', altered('segment', { name: 'topic' })],
  ['another type', altered('task', { type: 'long' })],
])('the check refuses %s', (_name, change) => {
  expect(() => checkEvolution(chunk, withVoteFields(change))).toThrow();
});

test('the check lets a new field with a default pass', () => {
  checkEvolution(
    chunk,
    withVoteFields((fields) => [...fields, { name: 'pay', type: 'double', default: 0 }]),
  );
});

test.each(readdirSync(folder))('a producer with the schema of %s is still understood', async (release) => {
  const released = compileSchema(readFileSync(join(folder, release, 'chunk.avsc'), 'utf8'));
  const votes = [{ task: 't1', worker: 'ann', label: 'cat' }];
  const message = Buffer.concat([singleObjectHeader(released), released.toBuffer({ votes })]);
  expect((await new Decoder().chunk(message)).chunk).toEqual({ project: 'default', votes });
});
