// The logical types of Avro's specification that a vote can hold.
import type { Fields } from '../checks/field.js';

/** Turns a value of the underlying type into what JSON would say. */
export interface LogicalType {
  isTime: boolean;
  convert(value: unknown): unknown;
}

/** 64 bytes hold 150 digits. Writing out a longer number takes time that grows faster than its length. */
const MOST_DECIMAL_BYTES = 64;
const MOST_SCALE = 400;
const UUID_BYTES = 16;

const MILLISECONDS_IN: Record<string, number> = { millis: 1, micros: 1e-3, nanos: 1e-6, date: 86_400_000 };

/** Undefined for one that is unknown or does not suit its type, which the specification says to ignore. */
export function logicalTypeOf({ type, logicalType, scale = 0, size }: Fields): LogicalType | undefined {
  if (logicalType === 'decimal' && (type === 'bytes' || type === 'fixed')) {
    return { isTime: false, convert: (bytes) => decimalText(bytes as Buffer, Number(scale)) };
  }
  if (logicalType === 'uuid' && type === 'fixed' && size === UUID_BYTES) {
    return { isTime: false, convert: (bytes) => uuidText(bytes as Buffer) };
  }
  const unit = /^(?:(?:local-)?timestamp-(millis|micros|nanos)|(date))$/.exec(
    typeof logicalType === 'string' ? logicalType : '',
  );
  if (!unit || type !== (unit[2] ? 'int' : 'long')) return undefined;
  return { isTime: true, convert: (count) => Number(count) * MILLISECONDS_IN[unit[1] ?? unit[2]] };
}

/** The digits of a big-endian two's-complement number over 10^scale. What is no such number stays bytes. */
export function decimalText(bytes: Buffer, scale: number): string | Buffer {
  const isSane = Number.isInteger(scale) && scale >= 0 && scale <= MOST_SCALE;
  if (!isSane || bytes.length === 0 || bytes.length > MOST_DECIMAL_BYTES) return bytes;
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

export function uuidText(bytes: Buffer): string {
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
