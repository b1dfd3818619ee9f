import type { Store } from '../../../messages/store.js';
import type { Changes } from '../../../store/overlay.js';
import { patched, patchOf } from './patch.js';

/** A value of exactly this size goes on in the next piece. It is part of the state format. */
export const PIECE_BYTES = 960_000;
const PIECE_PREFIX = 'kafka/piece/';
const PATCH_PREFIX = 'kafka/patch/';
/** A smaller value costs little more than its key. */
const PATCHED_FROM = 256;
/** A patch is written anew at each change, with all that has changed since its base. Past this share, the value is. */
const PATCH_SHARE = 1 / 4;

/** A store that holds a copy of one state partition, record for record. */
export interface ScratchStore extends Store {
  write(changes: Iterable<readonly [string, Uint8Array | undefined]>): void;
  size(): number;
  close(): Promise<void>;
}

/**
 * The engine's view of that copy. A value too large for one Kafka record lies in several, and one that has changed
 * only a little lies in an earlier value and a patch. They are joined here.
 */
export class LocalState implements Store {
  readonly #copy: Store;
  /** Kept in memory, since they are rare and every change has to look for them. */
  readonly #pieceKeys: Set<string>;

  constructor(copy: Store) {
    this.#copy = copy;
    this.#pieceKeys = new Set(copy.keys(PIECE_PREFIX));
  }

  get(key: string): Uint8Array | undefined {
    const found = this.#copy.get(PATCH_PREFIX + key);
    const patch = found && Buffer.from(found);
    let piece = this.#copy.get(key);
    if (patch) return patched(key, piece, patch);
    if (piece?.length !== PIECE_BYTES) return piece;
    const pieces: Buffer[] = [];
    for (; piece; piece = this.#copy.get(pieceKey(key, pieces.length))) pieces.push(Buffer.from(piece));
    return Buffer.concat(pieces);
  }

  put(): never {
    throw new Error('State changes only through a transaction.');
  }

  keys(prefix: string): Iterable<string> {
    return this.#copy.keys(prefix);
  }

  /** The records that store `changes`, with tombstones for the pieces and the patch that a value no longer needs. */
  *recordsOf(changes: Changes): Iterable<[string, Uint8Array | undefined]> {
    for (const [key, value] of changes) {
      const patch = value && this.#patchFor(key, value);
      if (patch?.length) yield [PATCH_PREFIX + key, patch];
      else if (this.#copy.get(PATCH_PREFIX + key)) yield [PATCH_PREFIX + key, undefined];
      if (patch) continue;
      yield [key, value && value.length > PIECE_BYTES ? value.subarray(0, PIECE_BYTES) : value];
      if (this.#pieceKeys.size === 0 && (value?.length ?? 0) <= PIECE_BYTES) continue;
      for (let index = 1; ; index++) {
        const piece = value?.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES);
        const name = pieceKey(key, index);
        if (piece?.length) this.#pieceKeys.add(name);
        else if (!this.#pieceKeys.delete(name)) break;
        yield [name, piece?.length ? piece : undefined];
      }
    }
  }

  #patchFor(key: string, value: Uint8Array): Buffer | undefined {
    const base = value.length >= PATCHED_FROM && value.length < PIECE_BYTES && this.#copy.get(key);
    return base ? patchOf(base, value, PATCH_SHARE * value.length) : undefined;
  }
}

function pieceKey(key: string, index: number): string {
  return `${PIECE_PREFIX}${index}/${key}`;
}
