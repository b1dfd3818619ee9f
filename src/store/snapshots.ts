import { once } from 'node:events';
import { createReadStream, rmSync } from 'node:fs';
import { stat, statfs } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { dirname } from 'node:path';
import { type Database, sizeOf } from './state-file.js';

/** A database as of one commit, as the bytes of its file. Read the stream to its end, or destroy it. */
export interface Snapshot {
  bytes: number;
  stream: Readable;
}

/** The disk must have room for the copy and for this share more, so that commits can go on meanwhile. */
const HEADROOM = 0.25;

/**
 * Copies a database that is in use. lmdb does so on another thread, in one read transaction. The copy goes to a file and
 * not to the reader, since the database cannot reuse a page for as long as that transaction lasts.
 */
export class Snapshots {
  readonly #database: Database;
  readonly #path: string;
  #isTaken = false;
  #copying: Promise<unknown> = Promise.resolve();

  /** `path` is where each copy goes. One that a crash left there is removed. */
  constructor(database: Database, path: string) {
    this.#database = database;
    this.#path = path;
    rmSync(path, { force: true });
  }

  /** Undefined while another is being made or read. */
  async take(): Promise<Snapshot | undefined> {
    if (this.#isTaken) return undefined;
    this.#isTaken = true;
    const release = (): void => {
      rmSync(this.#path, { force: true });
      this.#isTaken = false;
    };
    try {
      await (this.#copying = this.#copy());
      const { size } = await stat(this.#path);
      const stream = createReadStream(this.#path);
      await once(stream, 'open');
      return { bytes: size, stream: stream.once('close', release) };
    } catch (error) {
      release();
      throw error;
    }
  }

  /** The database must not close under a copy. */
  async settled(): Promise<void> {
    await this.#copying.catch(() => {});
  }

  async #copy(): Promise<void> {
    const needed = (1 + HEADROOM) * sizeOf(this.#database);
    const { bavail, bsize } = await statfs(dirname(this.#path));
    if (bavail * bsize < needed)
      throw new Error(`it needs ${Math.ceil(needed / 1e6)} MB free beside the state`);
    // A compact copy has no free pages, in which deleted projects and erased workers linger.
    await this.#database.backup(this.#path, true);
  }
}
