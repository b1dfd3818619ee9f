import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { InputError } from '../../messages/errors.js';
import { peek } from './peek.js';

export const STANDARD_INPUT = '-';

/** Enough to tell every kind of file apart. */
const MAGIC_BYTES = 4;

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EROFS: 'the file system is read-only',
  Z_BUF_ERROR: 'the gzip data is cut short',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

export interface Bytes {
  /** The first few, after decompression. */
  start: Buffer;
  blocks: AsyncGenerator<Buffer>;
}

/** An `InputError` if the user can mend the cause, and otherwise `error` itself. */
export function fileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const cause = FILE_ERRORS[(error as NodeJS.ErrnoException).code ?? ''] as string | undefined;
  return cause ? new InputError(`Cannot ${action} ${path}: ${cause}.`, { cause: error }) : error;
}

/** Undefined for a pipe. */
export function sizeOf(path: string): number | undefined {
  if (path === STANDARD_INPUT) return undefined;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    return stats.isFile() ? stats.size : undefined;
  } catch (error) {
    throw fileError(error, 'read', path);
  }
}

export function isZip(path: string): boolean {
  const start = Buffer.alloc(MAGIC_BYTES);
  try {
    const file = openSync(path, 'r');
    readSync(file, start, 0, MAGIC_BYTES, 0);
    closeSync(file);
  } catch (error) {
    throw fileError(error, 'read', path);
  }
  return start.toString('latin1') === 'PK\x03\x04';
}

/** A file's bytes, unzipped if they are gzip. `onRead` counts them as they are stored. */
export async function openBytes(
  blocks: AsyncGenerator<Buffer>,
  path: string,
  onRead: (bytes: number) => void,
): Promise<Bytes> {
  const stored = await withStart(blocksOf(blocks, path, onRead));
  if (stored.start[0] !== 0x1f || stored.start[1] !== 0x8b) return stored;
  const { createGunzip } = await import('node:zlib');
  // An error of either stream surfaces when the last one is read.
  const unzipped = pipeline(Readable.from(stored.blocks), createGunzip({ chunkSize: 1 << 16 }), () => {});
  return withStart(blocksOf(unzipped, path));
}

export async function* blocksOf(
  stream: AsyncIterable<Buffer>,
  path: string,
  onRead?: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  try {
    for await (const block of stream) {
      onRead?.(block.length);
      yield block;
    }
  } catch (error) {
    throw fileError(error, 'read', path);
  }
}

async function withStart(blocks: AsyncGenerator<Buffer>): Promise<Bytes> {
  const { head, all } = await peek(blocks, (seen) => Buffer.concat(seen).length >= MAGIC_BYTES);
  return { start: Buffer.concat(head).subarray(0, MAGIC_BYTES), blocks: all };
}
