import type { Type, types } from 'avsc';
import { LIMITS } from '../../messages/limits.js';
import type { Fields } from '../checks/field.js';
import { MOST_CONTAINERS, tooDeep, tooManyValues } from '../json.js';
import { bareName, COLUMN_NAMES } from '../layouts/column-names.js';
import { Cursor, malformed } from './cursor.js';
import type { LogicalType } from './logical-types.js';
import { LOGICAL_TYPES } from './schema.js';

/** Room for five full lists of items with every field. A null takes no bytes, so size alone is no bound. */
const MOST_VALUES = 100 * LIMITS.chunkItems;

/**
 * Reads a body by its writer's schema into what the same message would be in JSON. Fields then resolve by
 * name, so they may be added, dropped or reordered. avsc's own reader trusts counts, rounds large longs and
 * repairs bad UTF-8, so only its schemas are used here.
 */
export function readValue(type: Type, message: Buffer, start: number): unknown {
  const cursor = new Cursor(message, start);
  const value = nextValue(type, cursor);
  if (cursor.remaining > 0) throw malformed(`${cursor.remaining} bytes are left over`);
  return value;
}

/** The same for one of several values in a row, as a container file has them. */
export function nextValue(type: Type, cursor: Cursor): unknown {
  return new ValueReader(cursor, !isChunk(type)).read(type, 0);
}

function isChunk(type: Type): boolean {
  const votes =
    type.typeName === 'record' && fieldsOf(type as types.RecordType).find(({ name }) => name === 'votes');
  return !!votes && (votes.branches ?? [votes.own]).some((branch) => branch?.type.typeName === 'array');
}

/** Null stands for the type of that name. */
type Branch = { type: Type; logical: LogicalType | undefined } | null;

/** A union has `branches`. */
interface Field {
  name: string;
  own: Branch;
  branches: Branch[] | undefined;
}

const FIELDS = new WeakMap<Type, Field[]>();

/** Most fields of most votes are null, and asking avsc's types so each time costs more than reading the rest. */
function fieldsOf(record: types.RecordType): Field[] {
  let fields = FIELDS.get(record);
  if (fields) return fields;
  fields = record.fields.map(({ name, type }) => ({
    name,
    own: branchOf(name, type),
    branches: type.typeName.startsWith('union')
      ? (type as types.UnwrappedUnionType).types.map((branch) => branchOf(name, branch))
      : undefined,
  }));
  FIELDS.set(record, fields);
  return fields;
}

/** Only a vote's time is put in milliseconds. An id that is a timestamp keeps its digits. */
function branchOf(field: string, type: Type): Branch {
  if (type.typeName === 'null') return null;
  const logical = LOGICAL_TYPES.get(type);
  const applies = logical && (!logical.isTime || COLUMN_NAMES.time.flat().includes(bareName(field)));
  return { type, logical: applies ? logical : undefined };
}

class ValueReader {
  readonly #cursor: Cursor;
  /** In a chunk, a null field and a missing one mean the same. In a row, a null still says which column is which. */
  readonly #keepsNulls: boolean;
  #values = 0;
  #containers = 0;

  constructor(cursor: Cursor, keepsNulls: boolean) {
    this.#cursor = cursor;
    this.#keepsNulls = keepsNulls;
  }

  read(type: Type, depth: number): unknown {
    const cursor = this.#cursor;
    switch (type.typeName) {
      case 'string':
        return cursor.string();
      case 'null':
        return null;
      case 'union:unwrapped':
      case 'union:wrapped':
        return this.read(cursor.choice((type as types.UnwrappedUnionType).types), depth);
      case 'boolean':
        return cursor.boolean();
      case 'int':
      case 'long':
        return cursor.long();
      case 'float':
        return cursor.float();
      case 'double':
        return cursor.double();
      case 'enum':
        return cursor.choice((type as types.EnumType).symbols);
      default:
        return this.#container(type, depth + 1);
    }
  }

  #container(type: Type, depth: number): unknown {
    if (depth > LIMITS.nesting) throw tooDeep();
    if (++this.#containers > MOST_CONTAINERS) throw tooManyValues();
    switch (type.typeName) {
      case 'bytes':
        return this.#cursor.bytes();
      case 'fixed':
        return this.#cursor.bytes((type as types.FixedType).size);
      case 'array':
        return this.#blocks(() => this.read((type as types.ArrayType).itemsType, depth));
      case 'map':
        return this.#map((type as types.MapType).valuesType as Type, depth);
      default:
        return this.#record(type as types.RecordType, depth);
    }
  }

  #record(type: types.RecordType, depth: number): Fields {
    const fields = fieldsOf(type);
    this.#spend(fields.length);
    const record: Fields = {};
    for (const { name, own, branches } of fields) {
      const chosen = branches ? this.#cursor.choice(branches) : own;
      if (chosen === null && !this.#keepsNulls) continue;
      const value = chosen && this.read(chosen.type, depth);
      if (name !== '__proto__') record[name] = chosen?.logical ? chosen.logical.convert(value) : value;
    }
    return record;
  }

  #map(valuesType: Type, depth: number): Fields {
    const entries = this.#blocks((): [string, unknown] => {
      const key = this.#cursor.string();
      if (typeof key !== 'string') throw malformed('a key of a map is not UTF-8');
      if (++this.#containers > MOST_CONTAINERS) throw tooManyValues();
      return [key, this.read(valuesType, depth)];
    });
    return Object.fromEntries(entries);
  }

  #blocks<T>(readItem: () => T): T[] {
    const items = [];
    for (let length = this.#cursor.blockLength(); length > 0; length = this.#cursor.blockLength()) {
      this.#spend(length);
      while (length-- > 0) items.push(readItem());
    }
    return items;
  }

  #spend(values: number): void {
    this.#values += values;
    if (this.#values > MOST_VALUES) throw tooManyValues();
  }
}
