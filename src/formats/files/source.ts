import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { blocksOf, isZip, sizeOf, STANDARD_INPUT } from './bytes.js';

const MOST_KEPT = 64 << 20;
const BLOCK = 1 << 16;

/** A file or a pipe, whose start can be read again to try another reading of it. */
export class Source {
  readonly path: string;
  readonly name: string;
  /** Undefined for a pipe. */
  readonly size: number | undefined;
  /** What a file that is read whole was parsed to, for as long as other readings of it may be tried. */
  parsed: unknown;
  readonly #bytes: Buffer | undefined;
  #pipe: AsyncGenerator<Buffer> | undefined;
  #kept: Promise<IteratorResult<Buffer>>[] = [];
  #keptBytes = 0;
  #isKeeping = true;

  /** `member` is a file inside the zip file at `path`. */
  constructor(path: string, member?: [name: string, bytes: Buffer]) {
    this.path = path;
    this.name = member ? `${path}/${member[0]}` : path === STANDARD_INPUT ? 'standard input' : path;
    this.#bytes = member?.[1];
    this.size = this.#bytes?.length ?? sizeOf(path);
  }

  /** Itself, or the files that it holds if it is a zip file of them. */
  async unzipped(): Promise<Source[]> {
    if (this.size === undefined || !isZip(this.path)) return [this];
    const { filesInZip } = await import('./containers/archive.js');
    return filesInZip(this.path)?.map((member) => new Source(this.path, member)) ?? [this];
  }

  get canRestart(): boolean {
    return this.size !== undefined || this.#isKeeping;
  }

  /** The stored bytes, from the first. */
  blocks(): AsyncGenerator<Buffer> {
    if (this.size === undefined) return this.#pipeBlocks();
    return blocksOf(
      this.#bytes ? Readable.from(inBlocks(this.#bytes)) : createReadStream(this.path),
      this.path,
    );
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

function* inBlocks(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += BLOCK) yield bytes.subarray(at, at + BLOCK);
}
