/** Below this many, gaps are not worth closing. */
const FEW_GAPS = 64;

/**
 * A queue that anyone may leave, and that many readers go through, each at their own pace. An entry's ticket is above
 * those of all before it, so one number says how far a reader has got, whatever comes and goes.
 */
export class Line {
  #ids: string[] = [];
  #tickets: number[] = [];
  /** A place's own index, or for a gap that of some later place with only gaps in between. */
  #onward: number[] = [];
  #gaps = 0;

  join(id: string, ticket: number): void {
    this.#onward.push(this.#ids.length);
    this.#ids.push(id);
    this.#tickets.push(ticket);
  }

  leave(ticket: number): void {
    const place = this.#placeAfter(ticket) - 1;
    this.#onward[place] = place + 1;
    if (++this.#gaps < Math.max(FEW_GAPS, this.#ids.length / 2)) return;
    const stays = (_: unknown, at: number): boolean => this.#onward[at] === at;
    [this.#ids, this.#tickets] = [this.#ids.filter(stays), this.#tickets.filter(stays)];
    this.#onward = [...this.#ids.keys()];
    this.#gaps = 0;
  }

  firstAfter(ticket: number): [id: string, ticket: number] | undefined {
    const onward = this.#onward;
    let place = this.#placeAfter(ticket);
    // Path halving (Tarjan and van Leeuwen), so that no run of gaps is walked often.
    while (place < onward.length && onward[place] !== place)
      place = onward[place] = onward[onward[place]] ?? onward.length;
    return place < onward.length ? [this.#ids[place], this.#tickets[place]] : undefined;
  }

  #placeAfter(ticket: number): number {
    let [from, to] = [0, this.#tickets.length];
    while (from < to) {
      const middle = (from + to) >> 1;
      if (this.#tickets[middle] <= ticket) from = middle + 1;
      else to = middle;
    }
    return from;
  }
}
