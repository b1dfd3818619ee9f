// Seven bits a byte, low bits first. The top bit says that another byte follows.

export function varintLength(value: number): number {
  let length = 1;
  for (; value >= 0x80; value >>>= 7) length++;
  return length;
}

/** Returns the offset after it. */
export function writeVarint(bytes: Uint8Array, offset: number, value: number): number {
  for (; value >= 0x80; value >>>= 7) bytes[offset++] = value | 0x80;
  bytes[offset] = value;
  return offset + 1;
}

export function readVarint(bytes: Uint8Array, offset: number): number {
  let value = 0;
  for (let shift = 0; ; shift += 7) {
    const byte = bytes[offset++];
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return value >>> 0;
  }
}
