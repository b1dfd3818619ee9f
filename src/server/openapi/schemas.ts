import { z } from 'zod';
import { settingsSchema } from '../../messages/settings.js';
import { schemaText } from '../../formats/schemas.js';
import { ANSWERS } from './responses.js';
import type { JsonSchema } from '../route.js';

/** Points at one of the schemas below. */
export function named(name: string): JsonSchema {
  return { $ref: `#/components/schemas/${name}` };
}

export function jsonSchema(schema: z.ZodType): JsonSchema {
  const converted = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  delete converted.$schema;
  return converted;
}

/** The API's schemas by name. Messages come from their Avro schemas, so a new field shows here by itself. */
export function namedSchemas(): Record<string, JsonSchema> {
  const schemas: Record<string, JsonSchema> = {};
  for (const type of ['chunk', 'label', 'worker', 'alert'] as const) {
    fromAvro(JSON.parse(schemaText(type)) as Avro, schemas);
  }
  // Avro carries settings as text. JSON carries the object itself.
  schemas.Chunk.properties!.settings = jsonSchema(
    settingsSchema.partial().describe("The project's settings to change."),
  );
  for (const [name, schema] of Object.entries(ANSWERS)) schemas[name] = jsonSchema(schema);
  return schemas;
}

type Avro =
  | string
  | Avro[]
  | { type: 'array'; items: Avro }
  | { type: 'map'; values: Avro }
  | {
      type: 'record';
      name: string;
      doc?: string;
      fields: { name: string; type: Avro; doc?: string; default?: unknown }[];
    };

const PRIMITIVES: Partial<Record<string, JsonSchema['type']>> = {
  null: 'null',
  boolean: 'boolean',
  int: 'integer',
  long: 'integer',
  float: 'number',
  double: 'number',
  string: 'string',
};

/** The JSON form of an Avro type. Each record that it defines goes into `records`. */
function fromAvro(avro: Avro, records: Record<string, JsonSchema>): JsonSchema {
  if (typeof avro === 'string') return PRIMITIVES[avro] ? { type: PRIMITIVES[avro] } : named(avro);
  if (Array.isArray(avro)) return { anyOf: avro.map((branch) => fromAvro(branch, records)) };
  if (avro.type === 'array') return { type: 'array', items: fromAvro(avro.items, records) };
  if (avro.type === 'map') return { type: 'object', additionalProperties: fromAvro(avro.values, records) };
  records[avro.name] = {
    type: 'object',
    description: avro.doc,
    properties: Object.fromEntries(
      avro.fields.map(({ name, type, doc }) => [name, { ...fromAvro(type, records), description: doc }]),
    ),
    required: avro.fields.filter((field) => field.default === undefined).map(({ name }) => name),
  };
  return named(avro.name);
}
