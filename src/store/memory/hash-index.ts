const LEAST_SLOTS = 4;
/** A miss reads only neighbouring hashes, so the table can be fuller than is usual. */
const LOAD = { least: 0.1, most: 0.8 };

/** Records' addresses by the hashes of their keys, with linear probing. It holds no keys, and a hash is never 0. */
export class HashIndex {
  #hashes = new Int32Array(LEAST_SLOTS);
  #addresses = new Float64Array(LEAST_SLOTS);
  #count = 0;

  get byteLength(): number {
    return this.#hashes.byteLength + this.#addresses.byteLength;
  }

  /** The first slot that has this hash, or the next one `after` a slot. -1 if there is none. */
  find(hash: number, after = hash - 1): number {
    const hashes = this.#hashes;
    const mask = hashes.length - 1;
    for (let slot = (after + 1) & mask; hashes[slot] !== 0; slot = (slot + 1) & mask) {
      if (hashes[slot] === hash) return slot;
    }
    return -1;
  }

  address(slot: number): number {
    return this.#addresses[slot];
  }

  replace(slot: number, address: number): void {
    this.#addresses[slot] = address;
  }

  add(hash: number, address: number): void {
    if (++this.#count > LOAD.most * this.#hashes.length) this.#resize(2 * this.#hashes.length);
    this.#place(hash, address);
  }

  /** Later entries move back to close the gap, so no tombstone is left (Knuth's Algorithm 6.4 R). */
  delete(slot: number): void {
    const hashes = this.#hashes;
    const mask = hashes.length - 1;
    let gap = slot;
    for (let next = (gap + 1) & mask; hashes[next] !== 0; next = (next + 1) & mask) {
      const fromHome = (next - hashes[next]) & mask;
      if (fromHome < ((next - gap) & mask)) continue;
      hashes[gap] = hashes[next];
      this.#addresses[gap] = this.#addresses[next];
      gap = next;
    }
    hashes[gap] = 0;
    if (--this.#count < LOAD.least * hashes.length && hashes.length > LEAST_SLOTS)
      this.#resize(hashes.length / 2);
  }

  #place(hash: number, address: number): void {
    const hashes = this.#hashes;
    const mask = hashes.length - 1;
    let slot = hash & mask;
    while (hashes[slot] !== 0) slot = (slot + 1) & mask;
    hashes[slot] = hash;
    this.#addresses[slot] = address;
  }

  #resize(slots: number): void {
    const [hashes, addresses] = [this.#hashes, this.#addresses];
    this.#hashes = new Int32Array(slots);
    this.#addresses = new Float64Array(slots);
    for (let slot = 0; slot < hashes.length; slot++) {
      if (hashes[slot] !== 0) this.#place(hashes[slot], addresses[slot]);
    }
  }
}
