/** Keeps the lowest of any number of items, in bounded memory. Of equal ones it keeps the first. */
export class Lowest<Item> {
  /** How many were added. */
  seen = 0;
  readonly #most: number;
  readonly #placeOf: (item: Item) => number;
  #items: Item[] = [];
  #ceiling = Infinity;

  constructor(most: number, placeOf: (item: Item) => number) {
    this.#most = most;
    this.#placeOf = placeOf;
  }

  /** `keep` gives what to hold in place of a large item. */
  add<Given extends Item>(item: Given, keep: (item: Given) => Item = (same) => same): void {
    this.seen++;
    if (this.#placeOf(item) >= this.#ceiling || this.#items.push(keep(item)) < 2 * this.#most) return;
    this.#items = this.result();
    this.#ceiling = this.#placeOf(this.#items[this.#most - 1]);
  }

  result(): Item[] {
    return this.#items
      .toSorted((first, second) => this.#placeOf(first) - this.#placeOf(second))
      .slice(0, this.#most);
  }
}
