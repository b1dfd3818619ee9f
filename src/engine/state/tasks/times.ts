import { Ragged } from '../../../columns/ragged.js';

/** The time of a vote that came with none and through no service. It lies before every period that has a start. */
export const UNDATED = 0;
/** Turns after a place's first. Past this, its oldest retraction and the vote that followed that are forgotten. */
const MOST_LATER = 6;

/** By place in a page of votes: its first time less that of the place before, and then any later ones. */
export type SavedTimes = (number | number[])[];

/**
 * When each place came to hold an answer, ceased to, held one again, and so on: its turns, in epoch milliseconds.
 * Only statements and exports read them. A replacement or a repeat is no turn, and undated votes take no room.
 */
export class Times {
  /** That of the chunk in hand. It is not stored. */
  arrived = UNDATED;
  readonly #first = new Ragged(6);
  readonly #later = new Map<number, Map<number, number[]>>();

  /** In rising order. `stands` says whether the place holds an answer now. */
  of(task: number, place: number, stands: boolean): number[] {
    const later = this.#later.get(task)?.get(place);
    return later || stands ? [this.#firstOf(task, place), ...(later ?? [])] : [];
  }

  /**
   * The place gains an answer, or if one `stood`, loses it. A turn that is no later than the last takes that one back,
   * so turns alternate and rise, and sending a dated history again leaves them as they were.
   */
  turn(task: number, place: number, stood: boolean, time: number): void {
    if (!stood && !this.#later.has(task)) return this.#setFirst(task, place, time);
    const turns = this.of(task, place, stood);
    if (turns.length > 0 && time <= turns.at(-1)!) turns.pop();
    else turns.push(time);
    if (turns.length > 1 + MOST_LATER) turns.splice(1, 2);
    this.#setFirst(task, place, turns[0] ?? UNDATED);
    this.#setLater(task, place, turns.slice(1));
  }

  clear(task: number): void {
    this.#first.clear(task);
    if (this.#later.size > 0) this.#later.delete(task);
  }

  /** None if the places are all undated. */
  savePage(task: number, first: number, length: number): SavedTimes | undefined {
    const later = this.#later.get(task);
    if (!later && this.#first.lengthOf(task) === 0) return undefined;
    const saved: SavedTimes = [];
    for (let place = first, before = 0; place < first + length; place++) {
      const time = this.#firstOf(task, place);
      const more = later?.get(place);
      saved.push(more ? [time - before, ...more] : time - before);
      before = time;
    }
    return saved.some((entry) => entry !== 0) ? saved : undefined;
  }

  loadPage(task: number, first: number, saved: SavedTimes): void {
    let time = 0;
    for (const [at, entry] of saved.entries()) {
      this.#setFirst(task, first + at, (time += typeof entry === 'number' ? entry : entry[0]));
      if (typeof entry !== 'number') this.#setLater(task, first + at, entry.slice(1));
    }
  }

  #firstOf(task: number, place: number): number {
    const first = this.#first;
    return place < first.lengthOf(task) ? first.values[first.startOf(task) + place] : UNDATED;
  }

  #setFirst(task: number, place: number, time: number): void {
    const first = this.#first;
    if (place >= first.lengthOf(task)) {
      if (time <= UNDATED) return;
      first.resize(task, place + 1);
    }
    first.values[first.startOf(task) + place] = Math.max(time, UNDATED);
  }

  #setLater(task: number, place: number, times: number[]): void {
    const later = this.#later.get(task) ?? new Map<number, number[]>();
    if (times.length > 0) later.set(place, times);
    else later.delete(place);
    if (later.size > 0) this.#later.set(task, later);
    else this.#later.delete(task);
  }
}
