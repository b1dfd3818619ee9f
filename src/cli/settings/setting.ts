import { z } from 'zod';

type Shape = z.core.JSONSchema.JSONSchema;

/** One setting, with the names that it has as a flag, a variable and a key of the file. */
export interface Setting {
  key: string;
  flag: string;
  variable: string;
  schema: z.ZodType;
  /** The schema as plain data, which says how to read text. */
  shape: Shape;
  /** A secret has no flag, since anyone can list a process's arguments. */
  secret: boolean;
}

export function settingOf(key: string, schema: z.ZodType): Setting {
  const words = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  const variable = `BILA_${words.replaceAll('-', '_').toUpperCase()}`;
  let shape: Shape | undefined;
  return {
    key,
    flag: `--${words}`,
    variable,
    schema,
    // Made on demand, since a command reads few of the settings.
    get shape(): Shape {
      return (shape ??= z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
    },
    secret: schema.meta()?.secret === true,
  };
}

/** The shape without its "or null". */
export function essence(shape: Shape): Shape {
  const options = shape.anyOf?.filter((option) => option.type !== 'null');
  return options?.length === 1 ? options[0] : shape;
}

const BOOLEANS = new Map(
  Object.entries({ true: true, yes: true, 1: true, false: false, no: false, 0: false }),
);

/**
 * Reads text as the type that `shape` wants. Flags, variables and YAML all arrive as text, so a class named
 * 01 keeps its name. What does not fit is left as it is, for the schema to refuse.
 */
export function coerce(value: unknown, wanted: Shape | boolean | undefined): unknown {
  if (typeof wanted !== 'object') return value;
  const shape = essence(wanted);
  if (shape !== wanted && value === 'null') return null;
  if (typeof value === 'string') {
    switch (shape.type) {
      case 'string':
        return value;
      case 'number':
      case 'integer':
        return value.trim() === '' || Number.isNaN(Number(value)) ? value : Number(value);
      case 'boolean':
        return BOOLEANS.get(value.toLowerCase()) ?? value;
      case 'array':
        value = value.startsWith('[') ? json(value) : value.split(',').map((item) => item.trim());
        break;
      default:
        value = json(value);
    }
  }
  if (Array.isArray(value)) {
    return value.map((item) => coerce(item, Array.isArray(shape.items) ? undefined : shape.items));
  }
  if (typeof value === 'object' && value !== null) {
    const { properties = {}, additionalProperties } = shape;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [
        key,
        coerce(item, Object.hasOwn(properties, key) ? properties[key] : additionalProperties),
      ]),
    );
  }
  return shape.type === 'string' && (typeof value === 'number' || typeof value === 'boolean')
    ? String(value)
    : value;
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
