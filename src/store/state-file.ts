import { spawnSync } from 'node:child_process';
import { closeSync, fsyncSync, openSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { StopError } from '../messages/errors.js';

export type Database = RootDatabase<Uint8Array, Uint8Array>;

export const LAYOUT = { pageSize: 8192, noSubdir: true, encoding: 'binary', keyEncoding: 'binary' } as const;

const READ_ALL = 'require(process.argv[1]).open(JSON.parse(process.argv[2])).getRange().forEach(() => {})';

/** Opens or creates a database whose commits are on the disk when they return. */
export function openStateFile(path: string): Database {
  let database: Database | undefined;
  try {
    // lmdb would take it for a new file, and the service would start with nothing.
    if (statSync(path, { throwIfNoEntry: false })?.size === 0) throw new Error('it is empty');
    // With overlapping syncs, a commit may return before it is on the disk.
    database = open({ ...LAYOUT, path, overlappingSync: false });
    if (statSync(path).size < sizeOf(database) && !isReadable(path)) throw new Error('it was cut short');
    syncFolder(dirname(path));
    return database;
  } catch (cause) {
    void database?.close();
    throw unreadable(path, cause);
  }
}

export function unreadable(path: string, cause: unknown): StopError {
  return new StopError(
    `Cannot read the state in ${path} (${(cause as Error).message}). ` +
      'If the file is damaged, restore it from a backup, or move it away and send the votes again.',
    { cause },
  );
}

export function sizeOf(database: Database): number {
  const stats = database.getStats() as { lastPageNumber: number; pageSize: number };
  return (stats.lastPageNumber + 1) * stats.pageSize;
}

/**
 * A sound file may be shorter than its header says, since free pages at its end need never be written. But a
 * process that reads a missing page is killed with no word of why, so another process tries first.
 */
function isReadable(path: string): boolean {
  const lmdb = createRequire(import.meta.url).resolve('lmdb');
  const options = JSON.stringify({ ...LAYOUT, path, readOnly: true });
  return spawnSync(process.execPath, ['-e', READ_ALL, lmdb, options], { stdio: 'ignore' }).signal === null;
}

/** A new file survives a power cut only once its folder is synced too. Windows cannot open a folder. */
function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
