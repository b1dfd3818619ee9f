import { createReadStream } from 'node:fs';
import { blocksOf, sizeOf, STANDARD_INPUT } from './bytes.js';

const MOST_KEPT = 64 << 20;

/** A file or a pipe, whose start can be read again to try another reading of it. */
export class Source {
  readonly path: string;
  readonly name: string;
  /** Undefined for a pipe. */
  readonly size: number | undefined;
  /** What a file that is read whole was parsed to, for as long as other readings of it may be tried. */
  parsed: unknown;
  #pipe: AsyncGenerator<Buffer> | undefined;
  #kept: Promise<IteratorResult<Buffer>>[] = [];
  #keptBytes = 0;
  #isKeeping = true;

  constructor(path: string) {
    this.path = path;
    this.name = path === STANDARD_INPUT ? 'standard input' : path;
    this.size = sizeOf(path);
  }

  get canRestart(): boolean {
    return this.size !== undefined || this.#isKeeping;
  }

  /** The stored bytes, from the first. */
  blocks(): AsyncGenerator<Buffer> {
    return this.size === undefined ? this.#pipeBlocks() : blocksOf(createReadStream(this.path), this.path);
  }

  async *#pipeBlocks(): AsyncGenerator<Buffer> {
    this.#pipe ??= blocksOf(
      this.path === STANDARD_INPUT ? process.stdin : createReadStream(this.path),
      this.path,
    );
    for (let at = 0; ; at++) {
      const isNew = at >= this.#kept.length;
      const next = isNew ? this.#pipe.next() : this.#kept[at];
      if (isNew && this.#isKeeping) this.#kept.push(next);
      else if (isNew) this.#kept = [];
      const block = await next;
      if (block.done) return;
      if (isNew && (this.#keptBytes += block.value.length) > MOST_KEPT) this.#isKeeping = false;
      yield block.value;
    }
  }

  /** The reading in hand is the last that starts from what was kept. */
  settle(): void {
    this.#isKeeping = false;
  }

  close(): void {
    // Not awaited: a read of a silent pipe may never return.
    this.#pipe?.return(undefined).catch(() => {});
    this.parsed = undefined;
  }
}
