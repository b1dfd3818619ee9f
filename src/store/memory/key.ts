// A key is stored as a varint for each UTF-16 unit. Unlike UTF-8, that keeps lone surrogates apart.
import { readVarint, varintLength, writeVarint } from './varint.js';

/** Keys hold users' ids, so nobody should be able to choose ids that collide. No result depends on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** Never 0, which marks an empty slot. FNV-1a, and then MurmurHash3's last steps to spread it. */
export function hashOf(key: string): number {
  let hash = SEED;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16) || 1;
}

export function keyLength(key: string): number {
  let length = 0;
  for (let i = 0; i < key.length; i++) length += varintLength(key.charCodeAt(i));
  return length;
}

export function writeKey(bytes: Uint8Array, offset: number, key: string): void {
  for (let i = 0; i < key.length; i++) offset = writeVarint(bytes, offset, key.charCodeAt(i));
}

export function readKey(bytes: Buffer, start: number, end: number): string {
  let offset = start;
  while (offset < end && bytes[offset] < 0x80) offset++;
  let key = bytes.toString('latin1', start, offset);
  while (offset < end) {
    const unit = readVarint(bytes, offset);
    key += String.fromCharCode(unit);
    offset += varintLength(unit);
  }
  return key;
}

/** Where `prefix` ends in the key from `start` to `end`, or -1 if the key does not begin with it. */
export function prefixEnd(bytes: Uint8Array, start: number, end: number, prefix: string): number {
  let offset = start;
  for (let i = 0; i < prefix.length; i++) {
    const unit = prefix.charCodeAt(i);
    if (offset >= end || readVarint(bytes, offset) !== unit) return -1;
    offset += varintLength(unit);
  }
  return offset;
}
