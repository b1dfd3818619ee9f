import avro from 'avsc';
import type { ForSchemaOptions, Schema, Type } from 'avsc';
import { isFields } from '../checks/field.js';
import { type LogicalType, logicalTypeOf } from './logical-types.js';

/** The types of writers' schemas that have a logical type. */
export const LOGICAL_TYPES = new WeakMap<Type, LogicalType>();

/** Compiles one of our own schemas, given as JSON text. */
export function compileSchema(text: string): Type {
  return avro.Type.forSchema(JSON.parse(text) as Schema);
}

/**
 * Compiles a producer's schemas, each of which may name those before it, and returns the last. It is only for reading,
 * which never uses a writer's defaults. So they are dropped, and with them avsc's refusal of some that Java takes.
 */
export function compileWriterSchema(texts: string[]): Type {
  const options: Partial<ForSchemaOptions> = {
    registry: {},
    typeHook(schema, inner) {
      if (!isFields(schema)) return undefined;
      const { fields, logicalType } = schema as Record<string, unknown>;
      if (Array.isArray(fields)) for (const field of fields.filter(isFields)) delete field.default;
      const logical = logicalType === undefined ? undefined : logicalTypeOf(schema);
      if (!logical) return undefined;
      const type = avro.Type.forSchema({ ...schema, logicalType: undefined }, inner);
      LOGICAL_TYPES.set(type, logical);
      return type;
    },
  };
  return texts.map((text) => avro.Type.forSchema(JSON.parse(text) as Schema, options))[texts.length - 1];
}
