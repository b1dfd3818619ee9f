import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'lmdb';
import { InputError } from '../messages/errors.js';
import type { Store } from '../messages/store.js';
import { lockFolder } from './lock.js';
import { type Snapshot, Snapshots } from './snapshots.js';
import { type Database, LAYOUT, openStateFile, sizeOf, unreadable } from './state-file.js';

/** lmdb's longest key with pages of 8 KiB. With its usual 4 KiB, a long task id would not fit. */
const KEY_BYTES = 4026;
/** No UTF-8 text holds this byte, so it sorts after every key that starts with a given prefix. */
const PAST_TEXT = Buffer.of(0xff);
const DAMAGE = /MDB_(CORRUPTED|PAGE_NOTFOUND|CURSOR_FULL|INVALID)/;

/** State records in an lmdb database. */
export class DiskStore implements Store {
  readonly #database: Database;
  readonly #path: string;
  readonly #release: () => Promise<void> | void;
  /** A store that can be made again has none. */
  #snapshots?: Snapshots;
  #closed?: Promise<void>;

  private constructor(database: Database, path: string, release: () => Promise<void> | void) {
    this.#database = database;
    this.#path = path;
    this.#release = release;
  }

  /** Opens or creates the durable store in `folder`. Throws `StopError` while another process has it. */
  static open(folder: string): DiskStore {
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new InputError(`The state is kept in a folder, but ${folder} is a file.`);
    }
    mkdirSync(folder, { recursive: true });
    const unlock = lockFolder(folder);
    try {
      const path = join(folder, 'state.mdb');
      const store = new DiskStore(openStateFile(path), path, unlock);
      store.#snapshots = new Snapshots(store.#database, join(folder, 'backup.tmp'));
      return store;
    } catch (error) {
      void unlock();
      throw error;
    }
  }

  /**
   * An empty store for a copy that can be made again. It never syncs, and it ends with the process.
   * With `keepsName` its file stays in sight until it is closed, and the caller clears up after a crash.
   */
  static scratch(parent: string = tmpdir(), { keepsName = false } = {}): DiskStore {
    mkdirSync(parent, { recursive: true });
    const folder = mkdtempSync(join(parent, 'bila-'));
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    const database: Database = open({ ...LAYOUT, path: join(folder, 'state.mdb'), noSync: true });
    // Open files outlive their names, except on Windows. So not even a killed process leaves a copy behind.
    if (process.platform !== 'win32' && !keepsName) remove();
    return new DiskStore(database, folder, remove);
  }

  get(key: string): Uint8Array | undefined {
    const bytes = Buffer.from(key);
    try {
      return fits(key, bytes) ? this.#database.getBinary(bytes) : undefined;
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Outside `transaction`, each put is a commit of its own. */
  put(key: string, value: Uint8Array | undefined): void {
    const bytes = Buffer.from(key);
    if (!fits(key, bytes)) throw new RangeError(`A state key must be 1 to ${KEY_BYTES} bytes of valid text.`);
    try {
      if (value === undefined) this.#database.removeSync(bytes);
      else this.#database.putSync(bytes, value);
    } catch (error) {
      throw this.#explain(error);
    }
  }

  *keys(prefix: string): Iterable<string> {
    const start = Buffer.from(prefix);
    const range = prefix === '' ? {} : { start, end: Buffer.concat([start, PAST_TEXT]) };
    try {
      for (const key of this.#database.getKeys(range)) {
        yield Buffer.from(key.buffer, key.byteOffset, key.length).toString();
      }
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Writes all of `changes` or none. When it returns, a durable store has them on the disk. */
  write(changes: Iterable<readonly [string, Uint8Array | undefined]>): void {
    this.#database.transactionSync(() => {
      for (const [key, value] of changes) this.put(key, value);
    });
  }

  /** Commits every put made during `work` at its end. If it throws or the process dies, none is kept. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    // lmdb reads some results as orders to abort, so the caller's travels in a box.
    const { result } = await this.#database.transactionSync(async () => ({ result: await work() }));
    return result;
  }

  /** The bytes that the store takes on the disk. */
  size(): number {
    return sizeOf(this.#database);
  }

  /** A copy of what is committed, while commits go on. Undefined while another is being made or read. */
  async snapshot(): Promise<Snapshot | undefined> {
    if (!this.#snapshots) throw new Error('this service has no folder of state');
    return this.#snapshots.take();
  }

  close(): Promise<void> {
    const close = (): Promise<void> => this.#database.close().finally(this.#release);
    return (this.#closed ??= this.#snapshots ? this.#snapshots.settled().then(close) : close());
  }

  /** lmdb finds damage only when it comes to the page. */
  #explain(error: unknown): unknown {
    return DAMAGE.test(String(error)) ? unreadable(this.#path, error) : error;
  }
}

/** UTF-8 would turn every lone surrogate into one character, and so merge distinct keys. */
function fits(key: string, bytes: Buffer): boolean {
  return bytes.length > 0 && bytes.length <= KEY_BYTES && key.isWellFormed();
}
