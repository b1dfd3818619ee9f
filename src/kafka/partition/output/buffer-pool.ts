/** Smaller buffers come of Node's own pool, or are too small to matter. */
const POOLED_BYTES = 16_384;

/**
 * Lends large buffers, and takes them back. They lie outside V8's heap, which sets the pace of its collections, so a
 * run of large records would otherwise leave sixty megabytes of them waiting.
 */
export class BufferPool {
  readonly #spare: Buffer[] = [];
  /** The whole of each buffer that a part was lent of. */
  readonly #lent = new WeakMap<Buffer, Buffer>();

  readonly lend = (bytes: number): Buffer => {
    if (bytes < POOLED_BYTES) return Buffer.allocUnsafe(bytes);
    const spare = this.#spare.pop();
    // The records of a run are nearly of one size.
    const whole = spare && spare.length >= bytes ? spare : Buffer.allocUnsafe(bytes + (bytes >> 3));
    const part = whole.subarray(0, bytes);
    this.#lent.set(part, whole);
    return part;
  };

  /** Nothing may read the buffer afterwards. One that was not lent is left alone. */
  takeBack(part: Buffer | null): void {
    const whole = part && part.length >= POOLED_BYTES && this.#lent.get(part);
    if (whole && this.#lent.delete(part)) this.#spare.push(whole);
  }
}
