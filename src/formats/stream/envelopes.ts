// What Kafka Connect and Debezium wrap around a row of a database.
import { quote } from '../../messages/wording.js';
import { decimalText } from '../avro/logical-types.js';
import { type Fields, invalid, isFields } from '../checks/field.js';

const CONNECT_DECIMAL = 'org.apache.kafka.connect.data.Decimal';

/** A row as it was, and as it is. An insert has no `before`, and a delete no `after`. */
export interface RowChange {
  before?: Fields;
  after?: Fields;
}

/** What Connect's JSON converter writes with `schemas.enable=true`, less its schema. Anything else is left as it is. */
export function withoutSchema(value: unknown): unknown {
  const isEnvelope =
    isFields(value) && 'schema' in value && 'payload' in value && Object.keys(value).length === 2;
  return isEnvelope ? withDecimals(value.payload, value.schema) : value;
}

/** The converter writes a decimal as the base64 of its unscaled bytes. Only the schema says so, and gives the scale. */
function withDecimals(value: unknown, schema: unknown): unknown {
  if (!isFields(schema)) return value;
  if (schema.name === CONNECT_DECIMAL && typeof value === 'string' && isFields(schema.parameters)) {
    return decimalText(Buffer.from(value, 'base64'), Number(schema.parameters.scale));
  }
  if (!isFields(value) || !Array.isArray(schema.fields)) return value;
  const schemas = new Map(schema.fields.filter(isFields).map((field) => [field.field, field]));
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [name, withDecimals(field, schemas.get(name))]),
  );
}

/** The change that a Debezium event describes, whole or flattened by ExtractNewRecordState. Else undefined. */
export function changeOf(event: Fields): RowChange | undefined {
  if (event.__deleted === 'true' || event.__deleted === true) return { before: event };
  const { op, before, after } = event;
  if (typeof op !== 'string' || !('before' in event || 'after' in event)) return undefined;
  // Create, read in a snapshot, update and delete.
  if (!/^[crud]$/.test(op))
    throw invalid(`Debezium's operation ${quote(op)} names no row, so it changes no vote`);
  const [row, field] = op === 'd' ? [before, 'before'] : [after, 'after'];
  if (!isFields(row)) throw invalid(`Debezium's event has no row in "${field}"`);
  return op === 'd' ? { before: row } : { before: isFields(before) ? before : undefined, after: row };
}
